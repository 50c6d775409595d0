nginx.conf:
  verify: [nginx, -t, -q, -e, stderr, -g, 'pid {file}.pid;', -c, '{file}']
