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

# The wait after a start must not hold up other meters.
mode: parallel
max: 251

triggers:
  - trigger: state
    entity_id: !input meters
    to: unavailable
    for: !input duration
  # A meter that is silent from the start changes no state that the trigger above sees.
  - trigger: homeassistant
    event: start

variables:
  meters: !input meters
  began: "{{ now().timestamp() }}"
  silent: "{{ [trigger.entity_id] if trigger.platform == 'state' else [] }}"

actions:
  - if: "{{ not silent and 'unavailable' in expand(meters) | map(attribute='state') }}"
    then:
      - delay: !input duration
      - variables:
          silent: >-
            {{ expand(meters)
               | selectattr('state', 'eq', 'unavailable')
               | selectattr('last_changed', 'le', as_datetime(began))
               | map(attribute='entity_id') | list }}
  - repeat:
      for_each: "{{ silent }}"
      sequence:
        - variables:
            meter: "{{ device_name(repeat.item) }}"
        - sequence: !input notification
