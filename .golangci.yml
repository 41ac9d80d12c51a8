version: "2"
linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable: [depguard]
  exclusions:
    presets: [std-error-handling]
  settings:
    # A package imports only those above it in docs/architecture.md. Tests may use any, as examples and fixtures.
    depguard:
      rules:
        graph:
          list-mode: lax
          files: ["${base-path}/graph/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/fields, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/operators, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/simulators, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/emulators, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/bridge, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/assimilation, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after graph}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after graph}
        fields:
          list-mode: lax
          files: ["${base-path}/fields/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/operators, desc: it comes after fields}
            - {pkg: github.com/reckon-da/reckon/simulators, desc: it comes after fields}
            - {pkg: github.com/reckon-da/reckon/emulators, desc: it comes after fields}
            - {pkg: github.com/reckon-da/reckon/bridge, desc: it comes after fields}
            - {pkg: github.com/reckon-da/reckon/assimilation, desc: it comes after fields}
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after fields}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after fields}
        operators:
          list-mode: lax
          files: ["${base-path}/operators/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/simulators, desc: it comes after operators}
            - {pkg: github.com/reckon-da/reckon/emulators, desc: it comes after operators}
            - {pkg: github.com/reckon-da/reckon/bridge, desc: it comes after operators}
            - {pkg: github.com/reckon-da/reckon/assimilation, desc: it comes after operators}
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after operators}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after operators}
        simulators:
          list-mode: lax
          files: ["${base-path}/simulators/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/emulators, desc: it comes after simulators}
            - {pkg: github.com/reckon-da/reckon/bridge, desc: it comes after simulators}
            - {pkg: github.com/reckon-da/reckon/assimilation, desc: it comes after simulators}
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after simulators}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after simulators}
        emulators:
          list-mode: lax
          files: ["${base-path}/emulators/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/bridge, desc: it comes after emulators}
            - {pkg: github.com/reckon-da/reckon/assimilation, desc: it comes after emulators}
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after emulators}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after emulators}
        bridge:
          list-mode: lax
          files: ["${base-path}/bridge/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/assimilation, desc: it comes after bridge}
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after bridge}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after bridge}
        assimilation:
          list-mode: lax
          files: ["${base-path}/assimilation/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/latent, desc: it comes after assimilation}
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after assimilation}
        latent:
          list-mode: lax
          files: ["${base-path}/latent/**", "!$test"]
          deny:
            - {pkg: github.com/reckon-da/reckon/cmd, desc: it comes after latent}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
