"""An unattended window, which each visitor must find as the first one did."""

from dataclasses import dataclass

from engine.ui.commands import Command, Trait


@dataclass(frozen=True)
class Exhibit:
    fullscreen: bool  # as it began
    kiosk: bool  # whether visitors are kept from the computer itself

    def allows(self, command: Command) -> bool:
        return not (self.kiosk and command.has(Trait.OWNERS))

    def offers(self, command: Command) -> bool:
        """Return whether the menu and the help show a command. A kiosk keeps the key that ends it to itself."""
        return self.allows(command) and not (self.kiosk and command is Command.QUIT)
