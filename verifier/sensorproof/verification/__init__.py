"""`verify`: replay a certificate."""
