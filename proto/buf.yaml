version: v2
modules:
  - path: .
    excludes:
      - examples
      - node_modules
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
