"""Messages about configs, maps and folders, which `hhc_planner` knows nothing of."""

from pathlib import Path

from hhc_planner import _messages
from hhc_planner._messages import in_language, message_of

__all__ = ["Message", "in_language", "message_of"]


class Message(_messages.Message):
    """A message whose words may stand in this package's folders as well as in `hhc_planner`'s."""

    folders = (Path(__file__).parent, *_messages.Message.folders)
