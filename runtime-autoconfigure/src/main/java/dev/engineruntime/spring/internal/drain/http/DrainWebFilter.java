package dev.engineruntime.spring.internal.drain.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.drain.websocket.ReactiveWebSockets;
import dev.engineruntime.spring.internal.reactive.Exchanges;
import dev.engineruntime.spring.internal.reactive.Responses;
import dev.engineruntime.spring.internal.web.HttpAnswers;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import java.util.UUID;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Counts the application's requests, refuses them while the modules are down, and ends kept-alive connections. */
final class DrainWebFilter implements WebFilter, Ordered, AutoCloseable {

    private final RequestGate gate;
    private final EventStreams streams;
    private final ServerRoutes routes;
    private final ApplicationContext context;
    private final String hook = "engine-" + UUID.randomUUID();

    DrainWebFilter(RequestGate gate, EventStreams streams, ServerRoutes routes, ApplicationContext context) {
        this.gate = gate;
        this.streams = streams;
        this.routes = routes;
        this.context = context;
        // Carries the request's ticket across schedulers, so that a handler's stop() does not wait for its own request.
        Schedulers.onScheduleHook(hook, task -> {
            RequestGate.Ticket ticket = gate.currentTicket();
            return ticket == null ? task : () -> gate.onBehalfOf(ticket, task);
        });
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        if (gate.isClosing() && KeptAlive.canBeClosed(exchange.getRequest())) {
            exchange.getResponse().getHeaders().setConnection("close");
        }
        // A management server inherits its parent context's filters.
        ApplicationContext serving = exchange.getApplicationContext();
        if ((serving != null && context.equals(serving.getParent()))
                || routes.table().isManagement(Exchanges.methodOf(exchange), Exchanges.pathOf(exchange))) {
            return chain.filter(exchange);
        }
        return counted(exchange, chain);
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE + 10;
    }

    @Override
    public void close() {
        Schedulers.resetOnScheduleHook(hook);
    }

    @Override
    public String toString() {
        return "engine drain";
    }

    private Mono<Void> counted(ServerWebExchange exchange, WebFilterChain chain) {
        RequestGate.Ticket ticket = gate.enter();
        if (ticket == null) {
            ServerHttpResponse response = exchange.getResponse();
            response.getHeaders().set(HttpHeaders.RETRY_AFTER, HttpAnswers.RETRY_AFTER_SECONDS);
            return Responses.write(
                    response, 503, MediaType.APPLICATION_PROBLEM_JSON, HttpAnswers.UNAVAILABLE.getBytes(UTF_8));
        }
        exchange.getAttributes().put(ReactiveWebSockets.TICKET, ticket);
        ServerWebExchange watched = streams.areDrained()
                ? exchange.mutate()
                        .response(StreamSpottingResponse.of(exchange.getResponse(), streams, ticket))
                        .build()
                : exchange;
        Mono<Void> handled = Mono.defer(() -> chain.filter(watched)).doFinally(signal -> ticket.release());
        return new Mono<>() {
            @Override
            public void subscribe(CoreSubscriber<? super Void> subscriber) {
                gate.onBehalfOf(ticket, () -> handled.subscribe(subscriber));
            }
        };
    }
}
