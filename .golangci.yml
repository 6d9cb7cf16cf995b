version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - predeclared
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    misspell:
      locale: ""
    errcheck:
      exclude-functions:
        # Messages to a terminal that may be gone, and files that were only read.
        - fmt.Fprint
        - fmt.Fprintln
        - (*os.File).Close
  exclusions:
    rules:
      # avo is made to be imported so, and a kernel then reads as assembly.
      - linters: [revive]
        text: dot-imports
        source: mmcloughlin/avo

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
