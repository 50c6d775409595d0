etc/shop.json: { mode: '0600' } # it holds the password
