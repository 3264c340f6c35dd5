"""What happens to the machine that Home Assistant runs on, and when."""

import asyncio
from copy import deepcopy

from .home import wait


async def crash(hass, entry, files, *, downtime=0, reboot=False, meanwhile=None):
    """Lose all that is not on disk at this instant, and start again.

    After a reboot, the monotonic clock is behind what the files say.
    """
    on_disk = deepcopy({k: v for k, v in files.items() if k.startswith("mbus")})
    hass.data.pop("mbus_ledgers")._file.make_read_only()
    await hass.config_entries.async_unload(entry.entry_id)
    await wait(hass, downtime)
    for key in [key for key in files if key.startswith("mbus")]:
        del files[key]
    files.update(on_disk)
    if reboot:
        for file in on_disk.values():
            file["data"]["clock"]["monotonic"] += 1e8
    if meanwhile:
        meanwhile()
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()


async def until_heard(line, wanted):
    """Return as soon as the meters have heard such a request."""
    heard = asyncio.Event()
    line.faults.append(
        lambda request, reply: (wanted(request) and heard.set()) or reply
    )
    await heard.wait()
