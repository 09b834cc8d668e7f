groups:
  - name: pjconsole
    rules:
      - alert: ProjectorOffline
        expr: pjconsole_projector_up == 0 unless pjconsole_projector_password_refused == 1
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.projector }} does not answer" }
      - alert: ProjectorPasswordRefused
        expr: pjconsole_projector_password_refused == 1
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.projector }} refuses the password" }
      - alert: ProjectorError
        expr: pjconsole_projector_error_level == 2
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.projector }}: {{ $labels.part }} error" }
      - alert: ProjectorWarning
        expr: pjconsole_projector_error_level == 1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.projector }}: {{ $labels.part }} warning" }
      - alert: ProjectorLampWorn
        expr: >
          pjconsole_projector_lamp_used_seconds
          / ignoring (lamp) group_left pjconsole_projector_lamp_life_seconds > 0.9
        labels: { severity: warning }
        annotations: {
          summary: "{{ $labels.projector }}: lamp {{ $labels.lamp }} is near its life",
        }
      - alert: HubWarning
        expr: pjconsole_warnings > 0
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "The hub at {{ $labels.instance }} has a standing warning" }
