size: 8
double: ${.size}
port: ${port}
base: ${oc.env:BASE}
