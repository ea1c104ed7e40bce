package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.endpoint.CommandBody;
import dev.engineruntime.spring.internal.web.ActuatorCors;
import dev.engineruntime.spring.internal.web.HttpAnswers;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import org.springframework.core.Ordered;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.security.web.server.csrf.CsrfToken;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Does what an Actuator operation cannot: limits a command's body, sets headers, gives the page its CSRF token. */
record CommandGuardWebFilter(
        ServerRoutes routes, ActuatorCors cors, HostedEngine engine, boolean commandsEnabled, String pagePolicy)
        implements WebFilter, Ordered {

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        boolean post = commandsEnabled && request.getMethod().equals(HttpMethod.POST);
        if (!(post || request.getPath().value().endsWith("/ui"))
                || !routes.table().isEndpoint(request.getMethod().name(), Exchanges.pathOf(exchange))) {
            return chain.filter(exchange);
        }
        if (post) {
            return read(request)
                    .flatMap(body -> body.accepted()
                            ? chain.filter(withBody(exchange, body.bytes()))
                            : Responses.write(
                                    exchange.getResponse(), body.status(), MediaType.APPLICATION_JSON, body.bytes()));
        }

        HttpHeaders headers = exchange.getResponse().getHeaders();
        headers.set(HttpAnswers.POLICY_HEADER, pagePolicy);
        Mono<?> token =
                exchange.getAttributeOrDefault("org.springframework.security.web.server.csrf.CsrfToken", Mono.empty());
        return token.doOnNext(value -> Csrf.expose(value, headers)).then(chain.filter(exchange));
    }

    @Override
    public int getOrder() {
        return ReactiveManagementConfiguration.SECURITY_ORDER + 1;
    }

    // WebFlux calls this for every request, and a record's own would build a new text each time.
    @Override
    public String toString() {
        return "engine command guard";
    }

    private Mono<CommandBody> read(ServerHttpRequest request) {
        if (cors.isForbiddenSite(
                request.getHeaders().getFirst(ActuatorCors.FETCH_SITE),
                request.getHeaders().getOrigin())) {
            return Mono.just(CommandBody.crossSite());
        }
        CommandBody refused = CommandBody.refuseUnread(
                request.getHeaders().getFirst(HttpHeaders.CONTENT_TYPE),
                request.getHeaders().getContentLength());
        if (refused != null) {
            return Mono.just(refused);
        }
        return DataBufferUtils.join(request.getBody(), CommandBody.LARGEST)
                .map(buffer -> {
                    byte[] bytes = new byte[buffer.readableByteCount()];
                    DataBufferUtils.release(buffer.read(bytes));
                    return bytes;
                })
                .defaultIfEmpty(new byte[0])
                .map(CommandBody::read)
                .onErrorReturn(DataBufferLimitException.class, CommandBody.tooLarge());
    }

    private ServerWebExchange withBody(ServerWebExchange exchange, byte[] json) {
        ServerHttpResponse response = exchange.getResponse();
        response.beforeCommit(() -> Mono.fromRunnable(() -> {
            String seconds = HttpStatus.CONFLICT.equals(response.getStatusCode())
                    ? HttpAnswers.retryAfter(engine, Exchanges.pathOf(exchange))
                    : null;
            if (seconds != null) {
                response.getHeaders().set(HttpHeaders.RETRY_AFTER, seconds);
            }
        }));
        HttpHeaders headers = HttpHeaders.copyOf(exchange.getRequest().getHeaders());
        headers.setContentType(MediaType.APPLICATION_JSON);
        headers.setContentLength(json.length);
        ServerHttpRequest request = new ServerHttpRequestDecorator(exchange.getRequest()) {
            @Override
            public HttpHeaders getHeaders() {
                return headers;
            }

            @Override
            public Flux<DataBuffer> getBody() {
                return Flux.defer(() -> Flux.just(response.bufferFactory().wrap(json)));
            }
        };
        return exchange.mutate().request(request).build();
    }

    /** Loaded only where Spring Security is. */
    private static final class Csrf {

        static void expose(Object value, HttpHeaders headers) {
            CsrfToken token = (CsrfToken) value;
            headers.set(HttpAnswers.CSRF_HEADER, token.getHeaderName());
            headers.set(HttpAnswers.CSRF_TOKEN, token.getToken());
        }
    }
}
