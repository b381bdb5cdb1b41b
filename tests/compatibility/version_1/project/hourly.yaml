# configlens: schema=./job.sig profile=env-loader mode=warn_only
name: hourly
retries: "0x10"
tags: a,b
