_target_: classifier.Adam
lr: ${lr}
weight_decay: 0.01
