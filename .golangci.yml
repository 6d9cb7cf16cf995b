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

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
