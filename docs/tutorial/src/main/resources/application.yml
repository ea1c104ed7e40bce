engine:
  watch:
    interval: 1s     # 10s by default
    slow-after: 3s   # 5m
    late-after: 3s   # 1m
