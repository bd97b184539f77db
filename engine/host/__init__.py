"""The computer that Phosphene runs on: its window, keyboard, gamepads and sound card."""
