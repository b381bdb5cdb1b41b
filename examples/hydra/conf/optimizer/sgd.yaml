_target_: classifier.SGD
lr: ${lr}
momentum: 0.9
