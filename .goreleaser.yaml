# goreleaser release --snapshot --clean builds every archive and every wheel into dist/.
version: 2
project_name: espalier

before:
  hooks:
    - sh -c 'mkdir -p completions && for shell in bash zsh fish powershell; do go run ./cmd/espalier completion $shell >completions/espalier.$shell || exit; done'
    - sh -c '.ci/notices >THIRD_PARTY_NOTICES'

builds:
  - main: ./cmd/espalier
    env: [CGO_ENABLED=0]
    flags: [-trimpath]
    ldflags: [-s -w]
    mod_timestamp: "{{ .CommitTimestamp }}"
    targets: [linux_amd64, linux_arm64, darwin_amd64, darwin_arm64, windows_amd64, windows_arm64, wasip1_wasm]
    hooks:
      post: python3 integrations/python/backend/espalier_build.py {{ .Os }}_{{ .Arch }} "{{ .Path }}" dist

archives:
  - name_template: "{{ .ProjectName }}_{{ .Version }}_{{ .Os }}_{{ .Arch }}"
    formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    # The binary holds the models, so their licence and credit go with it.
    files:
      - LICENSE
      - THIRD_PARTY_NOTICES
      - README.md
      - english/README.md
      - english/WORDNET-LICENSE
      - languages/README.md
      - languages/NOTICES
      - languages/*/README.md
      - docs
      - completions

changelog:
  disable: true
