# Home Assistant translates no blueprints, so the labels have both of our languages.
blueprint:
  name: "M-Bus: notify on a silent meter · Stummen Zähler melden"
  description: |
    Tells you when a meter has given no values for a while.

    Benachrichtigt dich, wenn ein Zähler eine Zeit lang keine Werte geliefert hat.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    areas:
      name: Areas · Bereiche
      description: |
        With no area and no meter chosen, all meters are watched.

        Wählst du weder Bereiche noch Zähler, werden alle Zähler überwacht.
      default: []
      selector:
        area:
          multiple: true
          device:
            integration: mbus
    meters:
      name: Meters · Zähler
      default: []
      selector:
        entity:
          multiple: true
          filter:
            integration: mbus
            domain: binary_sensor
            device_class: problem
    duration:
      name: Silent for · Stumm seit
      default:
        hours: 2
      selector:
        duration:
    notification:
      name: Notification · Benachrichtigung
      description: "Variables · Variablen: `meter`, `description`"
      default:
        - action: persistent_notification.create
          data:
            # Without the invisible space, a meter called 1.10 would become the number 1.1.
            title: "{{ trigger.meter }}{{ '\u200b' if trigger.meter is is_number }}"
            message: "{{ description }}"
      selector:
        action:

# A cut gateway silences all of its meters at once.
mode: parallel
max: 1000

triggers:
  - trigger: mbus.meter_silent
    target:
      area_id: !input areas
      entity_id: !input meters
    options:
      for: !input duration

variables:
  meter: "{{ trigger.meter }}"
  description: "{{ trigger.description }}"

actions: !input notification
