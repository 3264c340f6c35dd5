blueprint:
  name: "M-Bus: notify on a silent meter"
  description: Tells you when a meter has given no values for a while.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    meters:
      name: Meters
      description: The "Problem" entity of each meter to watch.
      selector:
        entity:
          multiple: true
          filter:
            integration: mbus
            domain: binary_sensor
    duration:
      name: Silent for
      description: How long to wait, so that one missed read wakes nobody.
      default:
        hours: 2
      selector:
        duration:
    notification:
      name: Notification
      description: What to do. The variable `meter` is set.
      default:
        - action: persistent_notification.create
          data:
            title: "{{ meter }}"
            message: The meter does not answer. Check its wiring and the M-Bus master.
      selector:
        action:

mode: queued
max: 250

triggers:
  - trigger: state
    entity_id: !input meters
    to: unavailable
    for: !input duration

variables:
  meter: "{{ device_name(trigger.entity_id) }}"

actions: !input notification
