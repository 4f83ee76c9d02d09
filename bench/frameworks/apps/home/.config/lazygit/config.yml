disableStartupPopups: true
update:
  method: never
git:
  autoFetch: false
gui:
  showFileTree: false
  showRandomTip: false
