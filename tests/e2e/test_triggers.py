"""The blueprints and their triggers, over real restarts."""

from mbus_tools.simulator.families.sharky import Sharky

from .steps import add_integration, eventually, totals

LEAKING, SILENT = "77400001", "77400002"
LEAK = 0xF0


async def test_each_notifies_once(home_assistant, line, device):
    leaking, silent = line.meters = [Sharky(LEAKING), Sharky(SILENT)]
    await add_integration(home_assistant, device)
    await totals(home_assistant, [LEAKING, SILENT])
    blueprints = {"notify_fault": {}, "notify_silent": {"duration": {"seconds": 1}}}
    for name, inputs in blueprints.items():
        await home_assistant.post(
            f"/api/config/automation/config/{name}",
            alias=name,
            use_blueprint={"path": f"mbus/{name}.yaml", "input": inputs},
        )

    async def notifications():
        found = await home_assistant.command("persistent_notification/get")
        return sorted((each["title"][-8:], each["message"][:25]) for each in found)

    async def read_all():
        await home_assistant.post(
            "/api/services/mbus/read_meter?return_response", entity_id="all"
        )

    async def both_have_notified():
        await read_all()
        return len(await notifications()) >= 2

    leaking.status, silent.silent = LEAK, True
    await eventually(both_have_notified)
    assert await notifications() == [
        (LEAKING, "Leak"),
        (SILENT, "The meter does not answer"),
    ]

    # Notifications do not outlast a restart.
    await home_assistant.stop()
    await home_assistant.start()
    await totals(home_assistant, [LEAKING])
    await read_all()
    assert await notifications() == []
