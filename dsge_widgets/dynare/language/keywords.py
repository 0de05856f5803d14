"""The words that open a Dynare statement. They are not case-sensitive."""

from ...model.tex import words

DECLARATIONS = words(
    "var varexo varexo_det parameters trend_var log_trend_var model_local_variable"
)
COMPUTING = words("stoch_simul estimation method_of_moments")

BLOCKS = words(
    """model steady_state_model initval endval histval shocks mshocks heteroskedastic_shocks
    homotopy_setup estimated_params estimated_params_init estimated_params_bounds
    estimated_params_remove observation_trends deterministic_trends matched_moments matched_irfs
    matched_irfs_weights shock_groups init2shocks conditional_forecast_paths filter_initial_state
    ramsey_constraints optim_weights osr_params_bounds irf_calibration moment_calibration
    svar_identification epilogue occbin_constraints generate_irfs model_replace pac_target_info
    verbatim"""
)

OPTIMAL_POLICY = words("ramsey_model ramsey_policy discretionary_policy")
PERFECT_FORESIGHT = words(
    """simul perfect_foresight_setup perfect_foresight_solver extended_path
    perfect_foresight_with_expectation_errors_setup
    perfect_foresight_with_expectation_errors_solver"""
)
OCCBIN = words("occbin_constraints occbin_setup occbin_solver occbin_graph occbin_write_regimes")
SWITCHING = words("markov_switching svar sbvar ms_estimation ms_simulation")
SEMI_STRUCTURAL = words("var_model trend_component_model var_expectation_model pac_model")
MODEL_EDITS = words("model_remove model_replace var_remove")

COMMANDS = DECLARATIONS.union(
    COMPUTING,
    OPTIMAL_POLICY,
    PERFECT_FORESIGHT,
    OCCBIN,
    SWITCHING,
    SEMI_STRUCTURAL,
    MODEL_EDITS,
    words(
        """predetermined_variables change_type external_function model_options steady check resid
        model_diagnostics model_info varobs varexobs periods dsample initval_file histval_file
        write_latex_original_model write_latex_dynamic_model write_latex_static_model
        write_latex_steady_state_model print_bytecode_dynamic_model print_bytecode_static_model
        unit_root_vars bvar_density bvar_forecast model_comparison shock_decomposition
        realtime_shock_decomposition plot_shock_decomposition initial_condition_decomposition
        squeeze_shock_decomposition calib_smoother forecast conditional_forecast
        plot_conditional_forecast smoother2histval planner_objective evaluate_planner_objective
        osr osr_params dynare_sensitivity sensitivity identification ms_compute_mdd
        ms_compute_probabilities ms_irf ms_forecast ms_variance_decomposition rplot dynatype
        dynasave save_params_and_steady_state load_params_and_steady_state compilation_setup
        prior_function posterior_function set_time data"""
    ),
)
KEYWORDS = COMMANDS | BLOCKS
