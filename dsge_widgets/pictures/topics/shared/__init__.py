"""What several topics draw or say alike."""
