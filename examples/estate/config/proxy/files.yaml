# With nginx installed, and --allow-commands, the first checks the file before it is written and the second reloads it.
nginx.conf:
  write: in-place
  # verify: [nginx, -t, -q, -e, stderr, -g, 'pid {file}.pid;', -c, '{file}']
  # after: [nginx, -p, ., -c, nginx.conf, -e, stderr, -g, 'pid nginx.pid;', -s, reload]
