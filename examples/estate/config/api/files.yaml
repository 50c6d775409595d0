'.github/**': { syntax: angle }
.env: { mode: '0600' }
