blueprint:
  name: "M-Bus: notify on a fault"
  description: Tells you when a meter reports a fault, such as a leak or a low battery.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    meters:
      name: Meters
      description: The "Fault" entity of each meter to watch.
      selector:
        entity:
          multiple: true
          filter:
            integration: mbus
            domain: event
    notification:
      name: Notification
      description: What to do. The variables `meter`, `fault` and `description` are set.
      default:
        - action: persistent_notification.create
          data:
            title: "{{ meter }}"
            message: "{{ description }}"
      selector:
        action:

# Several meters can report several faults at once.
mode: queued
max: 100

triggers:
  - trigger: event.received
    target:
      entity_id: !input meters
    options:
      event_type:
        - fault_raised

variables:
  meter: "{{ device_name(trigger.entity_id) }}"
  fault: "{{ trigger.to_state.attributes.fault }}"
  description: "{{ trigger.to_state.attributes.description }}"

actions: !input notification
