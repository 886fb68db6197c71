# The full image has the compiler that SQLite needs where no prebuilt binary fits.
FROM node:22.21.1-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
# The sources come later, so that changing them compiles no SQLite. Until then there is nothing to prepare.
RUN npm ci --ignore-scripts --no-audit --no-fund && npm rebuild better-sqlite3
COPY . .
RUN npm run build && npm prune --ignore-scripts --omit=dev --no-audit --no-fund

FROM node:22.21.1-bookworm-slim
COPY --from=build /app /app
# A new volume takes the owner of the folder that it is mounted on.
RUN chmod +x /app/dist/cli/main.js && ln -s /app/dist/cli/main.js /usr/local/bin/benchcert \
  && install -d -o node -g node /data /grafana /site
USER node
WORKDIR /site
ENV NODE_ENV=production BENCHCERT_DATA=/data
ENTRYPOINT ["benchcert"]
CMD ["serve"]
