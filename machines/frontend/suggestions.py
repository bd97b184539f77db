"""Makes the command line answer an unknown command or option with what may have been meant."""

import os
from typing import Any

from typer.core import TyperCommand, TyperGroup

from machines.frontend.choosing import playable_names, setting_option
from machines.frontend.spelling import did_you_mean, near_misses


# Older typers are built on click and newer ones on a copy of it, so its classes cannot be named here.
class SuggestingGroup(TyperGroup):
    """Suggests what an unknown command may have been meant to be."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        word = args[0]
        if word not in self.commands and not word.startswith("-"):
            meant = [] if word in playable_names() else near_misses(word, self.commands)
            if not meant:
                names = [word] if os.path.lexists(word) else near_misses(word, playable_names())
                meant = [f"play {name}" for name in names]
            ctx.fail(f"No such command '{word}'{did_you_mean(meant) or '.'}")
        return super().resolve_command(ctx, args)


class SuggestingCommand(TyperCommand):
    """Suggests what an unknown option may have been meant to be: another option, or a setting."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = [part for word in args for part in word.split("=", 1)]
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            options = [name for param in self.get_params(ctx) for name in param.opts if name.startswith("-")]
            option = getattr(error, "option_name", None)
            if option in options or option not in words:
                raise
            following = words[words.index(option) + 1 :]
            value = following[0] if following and not following[0].startswith("--") else "VALUE"
            meant = setting_option(option, value) if "--set" in options else []
            meant += [f"--{name}" for name in near_misses(option.lstrip("-"), [name[2:] for name in options])]
            ctx.fail(f"No such option: {option}{did_you_mean(meant)}")
            raise
