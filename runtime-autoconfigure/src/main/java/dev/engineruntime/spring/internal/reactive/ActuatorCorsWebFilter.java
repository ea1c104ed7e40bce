package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.web.ActuatorCors;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import java.util.List;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.cors.reactive.CorsUtils;
import org.springframework.web.cors.reactive.DefaultCorsProcessor;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Applies Actuator's CORS policy to the engine's requests, ahead of the application's filters. None can widen it. */
record ActuatorCorsWebFilter(ServerRoutes routes, ActuatorCors cors) implements WebFilter, PriorityOrdered {

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        if (exchange.getRequest().getHeaders().getOrigin() == null
                || !routes.table().isEngine(Exchanges.methodOf(exchange), Exchanges.pathOf(exchange))) {
            return chain.filter(exchange);
        }
        if (!new DefaultCorsProcessor().process(cors.policy(), exchange)
                || CorsUtils.isPreFlightRequest(exchange.getRequest())) {
            return Mono.empty();
        }
        ServerHttpResponse response = exchange.getResponse();
        HttpHeaders decided = HttpHeaders.copyOf(response.getHeaders());
        response.beforeCommit(() -> Mono.fromRunnable(() -> restore(decided, response.getHeaders())));
        return chain.filter(exchange);
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    // WebFlux calls this for every request, and a record's own would build a new text each time.
    @Override
    public String toString() {
        return "engine CORS";
    }

    private static void restore(HttpHeaders decided, HttpHeaders headers) {
        for (String name : List.copyOf(headers.headerNames())) {
            if (ActuatorCors.isCorsHeader(name)) {
                headers.remove(name);
                decided.getOrEmpty(name).forEach(value -> headers.add(name, value));
            }
        }
    }
}
