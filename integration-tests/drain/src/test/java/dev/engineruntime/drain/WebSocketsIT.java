package dev.engineruntime.drain;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.testing.ManualClock;
import jakarta.websocket.WebSocketContainer;
import java.io.IOException;
import java.net.URI;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.eclipse.jetty.ee11.websocket.jakarta.client.JakartaWebSocketClientContainerProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.messaging.converter.StringMessageConverter;
import org.springframework.messaging.handler.annotation.MessageMapping;
import org.springframework.messaging.simp.config.MessageBrokerRegistry;
import org.springframework.messaging.simp.stomp.StompSessionHandlerAdapter;
import org.springframework.stereotype.Controller;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.reactive.handler.SimpleUrlHandlerMapping;
import org.springframework.web.reactive.socket.WebSocketHandler;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.server.WebSocketService;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketExtension;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.client.standard.StandardWebSocketClient;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.EnableWebSocketMessageBroker;
import org.springframework.web.socket.config.annotation.StompEndpointRegistry;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.config.annotation.WebSocketHandlerRegistry;
import org.springframework.web.socket.config.annotation.WebSocketMessageBrokerConfigurer;
import org.springframework.web.socket.handler.TextWebSocketHandler;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;
import org.springframework.web.socket.messaging.WebSocketStompClient;
import org.springframework.web.socket.server.jetty.JettyRequestUpgradeStrategy;
import org.springframework.web.socket.server.standard.StandardWebSocketUpgradeStrategy;
import org.springframework.web.socket.server.support.DefaultHandshakeHandler;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class WebSocketsIT extends DrainFixture {

    private static final int SERVICE_RESTART = 1012;

    @OnEveryServer
    void sessionsAreClosedWith1012AndRunningHandlersAreAwaited(Stack stack) throws Exception {
        startWithHandlers(stack);
        SocketClient idle = new SocketClient(port, "/talk").send("hello");
        assertThat(idle.next()).isEqualTo("hello");
        SocketClient listening = new SocketClient(port, "/push");
        assertThat(listening.next()).isEqualTo("news");
        SocketClient busy = new SocketClient(port, "/talk").send("slow");
        work.awaitBegun(1);

        CompletableFuture<Void> stopped = beginStop();

        assertThat(List.of(soon(idle.closeCode), soon(listening.closeCode))).containsOnly(SERVICE_RESTART);
        if (stack.isReactive()) {
            assertThat(soon(busy.closeCode)).isEqualTo(SERVICE_RESTART);
        } else {
            busy.send("too late");
        }
        awaitDraining("WebSocket sessions", 1);
        assertThat(catchThrowable(() -> new SocketClient(port, "/talk")))
                .hasCauseInstanceOf(WebSocketHandshakeException.class);
        work.release.complete(null);
        soon(stopped);
        assertThat(soon(busy.closeCode)).isEqualTo(SERVICE_RESTART);
        assertThat(busy.received).containsExactlyElementsOf(stack.isReactive() ? List.of() : List.of("slow"));
        assertThat(work.trace).containsExactly("hello", "slow", "module stopped");

        runtime.start();
        SocketClient again = new SocketClient(port, "/talk").send("again");
        assertThat(again.next()).isEqualTo("again");
        soon(beginClose());
        assertThat(soon(again.closeCode)).isEqualTo(SERVICE_RESTART);
        assertThat(events("drain_timed_out")).isEmpty();
    }

    @OnMainServers
    void aHandshakeDuringTheDelayIsServed(Stack stack) throws Exception {
        ManualClock clock = new ManualClock();
        beans.put("clock", clock);
        startWithHandlers(stack, "engine.drain.delay=5s");
        beginStop();
        awaitDraining("delay", 0);

        SocketClient late = new SocketClient(port, "/talk").send("hello");
        assertThat(late.next()).isEqualTo("hello");
        clock.advance(ofSeconds(5));
        assertThat(soon(late.closeCode)).isEqualTo(SERVICE_RESTART);
    }

    @OnBothStacks
    void aHandlerThatOutlastsTheTimeoutIsGivenUpOnAndItsClientIsStillTold(Stack stack) throws Exception {
        startWithHandlers(stack, "engine.drain.request-timeout=200ms");
        SocketClient busy = new SocketClient(port, "/talk").send("slow");
        work.awaitBegun(1);

        runtime.stop();

        assertThat(soon(busy.closeCode)).isEqualTo(SERVICE_RESTART);
        assertThat(events("drain_timed_out"))
                .containsExactly("1 WebSocket sessions were still in flight after engine.drain.request-timeout");
    }

    @OnBothStacks
    void withNoModulesClientsAreToldAllTheSame(Stack stack) throws Exception {
        beans.remove("store");
        startWithHandlers(stack);
        SocketClient client = new SocketClient(port, "/talk").send("hello");
        client.next();
        soon(beginClose());
        assertThat(soon(client.closeCode)).isEqualTo(SERVICE_RESTART);
    }

    @Test
    void aHandlerThatRestartsTheRuntimeIsNotWaitedFor() throws Exception {
        startWithHandlers(Stack.TOMCAT);
        SocketClient client = new SocketClient(port, "/talk").send("restart");
        assertThat(soon(client.closeCode)).isEqualTo(SERVICE_RESTART);
        eventually(() -> assertThat(work.trace).containsExactly("module stopped", "restart"));
    }

    @Test
    void theApplicationsRulesForOriginsStillHold() {
        startWithHandlers(Stack.TOMCAT);
        Function<String, Throwable> connect = origin -> catchThrowable(() -> HTTP.newWebSocketBuilder()
                .header("Origin", origin)
                .buildAsync(URI.create("ws://127.0.0.1:" + port + "/talk"), new WebSocket.Listener() {})
                .join());
        assertThat(connect.apply("https://shop.example")).isNull();
        assertThat(connect.apply("https://other.example")).hasCauseInstanceOf(WebSocketHandshakeException.class);
    }

    @ParameterizedTest
    @CsvSource({"TOMCAT, /stomp", "JETTY, /stomp", "TOMCAT, /sockjs/websocket"})
    void stompSessionsAreClosedWith1012AndTheirMessagesAreHandledFirst(Stack stack, String path) throws Exception {
        beans.put("stack", stack);
        sources.addAll(List.of(Broker.class, Orders.class));
        start(stack);
        // Tomcat's client reports 1012 as 1002.
        WebSocketContainer container = JakartaWebSocketClientContainerProvider.getContainer(null);
        CompletableFuture<Integer> closeCode = new CompletableFuture<>();
        WebSocketStompClient client = new WebSocketStompClient(new StandardWebSocketClient(container) {
            @Override
            protected CompletableFuture<WebSocketSession> executeInternal(
                    org.springframework.web.socket.WebSocketHandler handler,
                    HttpHeaders headers,
                    URI uri,
                    List<String> protocols,
                    List<WebSocketExtension> extensions,
                    Map<String, Object> attributes) {
                WebSocketHandlerDecorator noting = new WebSocketHandlerDecorator(handler) {
                    @Override
                    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) {
                        closeCode.complete(status.getCode());
                    }
                };
                return super.executeInternal(noting, headers, uri, protocols, extensions, attributes);
            }
        });
        client.setMessageConverter(new StringMessageConverter());
        soon(client.connectAsync("ws://127.0.0.1:" + port + path, new StompSessionHandlerAdapter() {}))
                .send("/app/order", "order");
        work.awaitBegun(1);

        CompletableFuture<Void> closed = beginClose();

        assertThat(soon(closeCode)).isEqualTo(SERVICE_RESTART);
        awaitDraining("tasks", 1);
        work.release.complete(null);
        soon(closed);
        assertThat(work.trace).containsExactly("order", "module stopped");
    }

    private void startWithHandlers(Stack stack, String... properties) {
        beans.put("stack", stack);
        sources.add(stack.isReactive() ? ReactiveHandlers.class : ServletHandlers.class);
        start(stack, properties);
    }

    // Spring chooses by the class path, which has every server here.
    private static DefaultHandshakeHandler handshake(Stack stack) {
        return new DefaultHandshakeHandler(
                stack == Stack.JETTY ? new JettyRequestUpgradeStrategy() : new StandardWebSocketUpgradeStrategy());
    }

    private static String answer(Work work, String text) {
        if (text.equals("slow")) {
            return work.slow(text);
        }
        work.trace.add(text);
        return text;
    }

    @EnableWebSocket
    record ServletHandlers(Stack stack, Work work, EngineRuntime runtime) implements WebSocketConfigurer {

        @Override
        public void registerWebSocketHandlers(WebSocketHandlerRegistry registry) {
            TextWebSocketHandler talk = new TextWebSocketHandler() {
                @Override
                protected void handleTextMessage(WebSocketSession session, TextMessage message) throws IOException {
                    if (message.getPayload().equals("restart")) {
                        runtime.restart();
                    }
                    String answer = answer(work, message.getPayload());
                    if (session.isOpen()) {
                        session.sendMessage(new TextMessage(answer));
                    }
                }
            };
            TextWebSocketHandler push = new TextWebSocketHandler() {
                @Override
                public void afterConnectionEstablished(WebSocketSession session) throws IOException {
                    session.sendMessage(new TextMessage("news"));
                }
            };
            registry.addHandler(talk, "/talk")
                    .addHandler(push, "push")
                    .setHandshakeHandler(handshake(stack))
                    .setAllowedOrigins("https://shop.example");
        }
    }

    record ReactiveHandlers(Stack stack) implements WebFluxConfigurer {

        @Override
        public WebSocketService getWebSocketService() {
            return new HandshakeWebSocketService(
                    switch (stack) {
                        case WEBFLUX_ON_TOMCAT ->
                            new org.springframework.web.reactive.socket.server.upgrade
                                    .StandardWebSocketUpgradeStrategy();
                        case WEBFLUX_ON_JETTY ->
                            new org.springframework.web.reactive.socket.server.upgrade.JettyRequestUpgradeStrategy();
                        default -> new ReactorNettyRequestUpgradeStrategy();
                    });
        }

        @Bean
        SimpleUrlHandlerMapping sockets(Work work) {
            WebSocketHandler talk = session -> session.send(session.receive()
                    .map(WebSocketMessage::getPayloadAsText)
                    .concatMap(text ->
                            Mono.fromCallable(() -> answer(work, text)).subscribeOn(Schedulers.boundedElastic()))
                    .map(session::textMessage));
            WebSocketHandler push = session ->
                    session.send(Flux.just("news").concatWith(Flux.never()).map(session::textMessage));
            return new SimpleUrlHandlerMapping(Map.of("/talk", talk, "/push", push), -1);
        }
    }

    @EnableWebSocketMessageBroker
    record Broker(Stack stack) implements WebSocketMessageBrokerConfigurer {

        @Override
        public void registerStompEndpoints(StompEndpointRegistry endpoints) {
            endpoints.addEndpoint("/stomp").setHandshakeHandler(handshake(stack));
            endpoints
                    .addEndpoint("/sockjs")
                    .setHandshakeHandler(handshake(stack))
                    .withSockJS();
        }

        @Override
        public void configureMessageBroker(MessageBrokerRegistry broker) {
            broker.setApplicationDestinationPrefixes("/app").enableSimpleBroker("/topic");
        }
    }

    @Controller
    record Orders(Work work) {

        @MessageMapping("/order")
        void order(String order) {
            work.slow(order);
        }
    }
}
