package dev.engineruntime.spring.internal.drain.websocket;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.RequestGate;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.web.reactive.HandlerResult;
import org.springframework.web.reactive.socket.WebSocketHandler;
import org.springframework.web.reactive.socket.WebSocketSession;
import org.springframework.web.reactive.socket.server.support.WebSocketHandlerAdapter;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** The sessions of WebFlux's WebSocket handlers. */
public final class ReactiveWebSockets extends WebSockets {

    /** The attribute in which an exchange carries its ticket to the handshake. */
    public static final String TICKET = RequestGate.Ticket.class.getName();

    private final HostedEngine engine;

    public ReactiveWebSockets(HostedEngine engine) {
        super(engine);
        this.engine = engine;
    }

    @Override
    public Kind kind() {
        return Kind.REQUESTS;
    }

    @Override
    public int inFlight() {
        return engine.hasModules() ? super.inFlight() : 0;
    }

    // Nothing blocks in WebFlux, so the sessions need no threads of their own.
    @Override
    protected void forEach(List<Session> some, Consumer<Session> step) {
        some.forEach(step);
    }

    private WebSocketHandler around(WebSocketHandler handler, RequestGate.@Nullable Ticket handshake) {
        return new WebSocketHandler() {
            @Override
            public List<String> getSubProtocols() {
                return handler.getSubProtocols();
            }

            @Override
            public Mono<Void> handle(WebSocketSession session) {
                DrainedSession drained = new DrainedSession(session);
                // With no modules, there is no work to protect, so the handler keeps the server's own session.
                WebSocketSession given = engine.hasModules() ? drained : drained.unwrapped();
                return drained.run(
                        Mono.defer(() -> {
                            opened(drained);
                            if (handshake != null) {
                                handshake.handOver();
                            }
                            return drained.isLeaving() ? Mono.empty() : handler.handle(given);
                        }),
                        () -> ended(drained));
            }
        };
    }

    /** Puts the drain between WebFlux's adapter and each handler. A subclass of the adapter is left alone. */
    public record Installer(ObjectProvider<ReactiveWebSockets> sockets) implements BeanPostProcessor {

        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            if (!(bean instanceof WebSocketHandlerAdapter original)
                    || bean.getClass() != WebSocketHandlerAdapter.class) {
                return bean;
            }
            ReactiveWebSockets drain = sockets.getObject();
            WebSocketHandlerAdapter adapter = new WebSocketHandlerAdapter(original.getWebSocketService()) {
                @Override
                public Mono<HandlerResult> handle(ServerWebExchange exchange, Object handler) {
                    return super.handle(
                            exchange, drain.around((WebSocketHandler) handler, exchange.getAttribute(TICKET)));
                }
            };
            adapter.setOrder(original.getOrder());
            return adapter;
        }
    }
}
