"""What every board is made from: the `Machine` interface and its parts, settings, light, sound and state."""
