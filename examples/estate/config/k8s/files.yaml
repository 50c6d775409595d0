'*.yaml': { each: services }
