# WIKI_PROJECT is the absolute path of the folder that holds memex.config.json.
services:
  wiki:
    build:
      context: ../../..
      dockerfile: templates/wiki/docker/Dockerfile
    command: ["--auth", "${WIKI_AUTH:-token}"]
    # What readers write is saved as this user, who must be able to write to the wiki.
    user: "${WIKI_USER:-1000:1000}"
    environment:
      MEMEX_DOCSITE_TOKEN: "${MEMEX_DOCSITE_TOKEN:-}"
      MEMEX_DOCSITE_USER: "${MEMEX_DOCSITE_USER:-writer}"
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - "${WIKI_PROJECT:?Set WIKI_PROJECT to the folder of the project}:/wiki"
    init: true
    restart: unless-stopped
