# Home Assistant translates no blueprints, so the labels have both of our languages.
blueprint:
  name: "M-Bus: notify on a fault · Störung melden"
  description: |
    Tells you when a meter reports a fault, such as a leak or a low battery.

    Benachrichtigt dich, wenn ein Zähler eine Störung meldet, etwa eine Leckage oder eine schwache Batterie.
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
            domain: event
    notification:
      name: Notification · Benachrichtigung
      description: "Variables · Variablen: `meter`, `fault`, `description`"
      default:
        - action: persistent_notification.create
          data:
            # Without the invisible space, a meter called 1.10 would become the number 1.1.
            title: "{{ trigger.meter }}{{ '\u200b' if trigger.meter is is_number }}"
            # The message is Markdown, and the words may be those of an owner's profile.
            message: >-
              {{ description | regex_replace('([][\\\\`*_~<>&#|])', '\\\\\\1') }}
      selector:
        action:

# Every meter of a large bus can report a few faults at once.
mode: queued
max: 1000

triggers:
  - trigger: mbus.fault_raised
    target:
      area_id: !input areas
      entity_id: !input meters

variables:
  meter: "{{ trigger.meter }}"
  fault: "{{ trigger.fault }}"
  description: "{{ trigger.description }}"

actions: !input notification
