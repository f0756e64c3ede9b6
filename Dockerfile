# docker build -t espalier .
# echo "Birds sing." | docker run -i espalier parse
# docker run -p 127.0.0.1:8001:8001 espalier serve --addr :8001
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w" -o /espalier ./cmd/espalier
RUN .ci/notices >/THIRD_PARTY_NOTICES
RUN mkdir /cards && cp --parents english/README.md english/WORDNET-LICENSE languages/README.md languages/NOTICES languages/*/README.md /cards

# The binary is static, and needs no file beside it.
FROM scratch
COPY --from=build /espalier /espalier
COPY LICENSE /LICENSE
COPY --from=build /THIRD_PARTY_NOTICES /THIRD_PARTY_NOTICES
COPY --from=build /cards /
# In a container serve must listen on every interface, where it would otherwise answer to any host name.
ENV ESPALIER_ALLOW_HOST=localhost
USER 65534:65534
EXPOSE 8001
ENTRYPOINT ["/espalier"]
