site.domain: dev.shop.localhost
