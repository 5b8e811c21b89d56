version: v2
plugins:
  - local: protoc-gen-es
    out: examples/web/generated
    opt: import_extension=js
