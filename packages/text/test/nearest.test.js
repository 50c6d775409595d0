const { nearest } = require('../src');

test.each([
  ['site::apps::shop::vhost', 'site::apps::shop::port'],
  ['site.apps.shop.vhost', 'site.apps.shop.port'],
  ['site/apps/shop/vhost', 'site/apps/shop/port'],
  ['SITE_APPS_SHOP_VHOST', 'SITE_APPS_SHOP_PORT'],
  ['site-apps-shop-vhost', 'site-apps-shop-port'],
  ['siteAppsShopVhost', 'siteAppsShopPort'],
  ['shopDBHost', 'shopDBPort'],
  ['min.connections.per.worker', 'max.connections.per.worker'],
  ['minConnectionsPerWorker', 'maxConnectionsPerWorker'],
  ['cluster.eu.database.url', 'cluster.us.database.url'],
  ['a.shared.middle.host', 'b.shared.middle.port'],
  ['site.apps.shop.id', 'site.apps.shop'],
])('%s is no misspelling of %s, whatever words they share', (one, other) => {
  expect(nearest(one, [other])).toBeUndefined();
  expect(nearest(other, [one])).toBeUndefined();
});

test.each([
  ['db.hots', 'db.host'],
  ['site::apps::shop::prot', 'site::apps::shop::port'],
  ['site::aps::shop::port', 'site::apps::shop::port'],
  ['enviroment', 'environment'],
  ['databse.hots', 'database.host'],
  ['db.passwd', 'db.password'],
  ['dbhost', 'db.host'],
  ['db_host', 'db.host'],
  ['DB.HOST', 'db.host'],
  ['max_pool_size', 'maxPoolSize'],
  ['maxpoolsiez', 'maxPoolSize'],
])('%s is a misspelling of %s', (typed, meant) => {
  expect(nearest(typed, ['other', meant])).toBe(meant);
});

test('the candidate with the fewest edits wins, and the first of equals', () => {
  expect(nearest('enviroment', ['environments', 'environment'])).toBe('environment');
  expect(nearest('web', ['web1', 'web2'])).toBe('web1');
});

test('where the closest is another name, one that is further off is not offered', () => {
  expect(nearest('cluster.a.host', ['cluster.b.host', 'clusters.a.hosts'])).toBeUndefined();
});

test('small slips in many words do not add up to a suggestion', () => {
  expect(nearest('stie.apsp.shpo.prot', ['site.apps.shop.port'])).toBeUndefined();
});
