name: Build
on: push
jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: <<api.java>>
      - run: docker build --tag <<api.image>> --label commit=${{ github.sha }} .
