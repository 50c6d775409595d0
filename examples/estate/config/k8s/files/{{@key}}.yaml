apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{@key}}
  namespace: shop-{{@rules.environment}}
spec:
  replicas: {{replicas}}
  selector:
    matchLabels: { app: {{@key}} }
  template:
    metadata:
      labels: { app: {{@key}} }
    spec:
      containers:
        - name: {{@key}}
          image: {{image}}
          ports:
            - containerPort: {{port}}
          env:
            - { name: DB_URL, value: "{{db.url}}" }
