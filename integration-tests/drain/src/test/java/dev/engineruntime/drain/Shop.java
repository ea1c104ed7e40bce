package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.MediaType;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.handler.TextWebSocketHandler;
import org.springframework.web.socket.server.standard.StandardWebSocketUpgradeStrategy;
import org.springframework.web.socket.server.support.DefaultHandshakeHandler;
import reactor.core.publisher.Flux;

/** The application of the rolling restart. It takes orders by four protocols, and a task writes each one to its ledger. */
@EnableAutoConfiguration
@EnableAsync
@EnableWebSocket
@Configuration(proxyBeanMethods = false)
class Shop {

    public static void main(String[] arguments) {
        SpringApplication.run(Shop.class, arguments);
    }

    @Bean
    Ledger ledger(@Value("${ledger}") Path file) {
        return new Ledger(file);
    }

    @Bean
    Receipts receipts(Ledger ledger) {
        return new Receipts(ledger);
    }

    @Bean
    OrderService grpcOrders(Receipts receipts, @Value("${server.port}") String port) {
        return new OrderService(order -> {
            receipts.write(order);
            return port;
        });
    }

    @Bean
    WebSocketConfigurer socketOrders(Receipts receipts) {
        return registry -> registry.addHandler(
                        new TextWebSocketHandler() {
                            @Override
                            protected void handleTextMessage(WebSocketSession session, TextMessage order)
                                    throws IOException {
                                receipts.write(order.getPayload());
                                session.sendMessage(order);
                            }
                        },
                        "/socket")
                // Spring would choose by the class path, which has Jetty too.
                .setHandshakeHandler(new DefaultHandshakeHandler(new StandardWebSocketUpgradeStrategy()));
    }

    @RestController
    record WebOrders(Receipts receipts) {

        @GetMapping("/orders/{order}")
        String place(@PathVariable String order) {
            receipts.write(order);
            return order;
        }

        @GetMapping(path = "/orders/{order}/progress", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
        Flux<Long> follow(@PathVariable String order) {
            receipts.write(order);
            return Flux.interval(Duration.ZERO, ofMillis(100)).onBackpressureDrop();
        }
    }

    static class Receipts {

        private final Ledger ledger;

        Receipts(Ledger ledger) {
            this.ledger = ledger;
        }

        @Async
        public void write(String order) {
            LockSupport.parkNanos(ofMillis(150).toNanos());
            ledger.append(order);
        }
    }

    /** Takes entries only while it is open. */
    static final class Ledger {

        private final Path file;
        private volatile boolean open;

        Ledger(Path file) {
            this.file = file;
        }

        synchronized void append(String order) {
            if (!open) {
                throw new IllegalStateException("The ledger is closed");
            }
            try {
                Files.writeString(file, order + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "dev.engineruntime.EngineModule")
    static class WithTheStarter {

        @Bean
        EngineModule ledgerModule(Ledger ledger) {
            return new EngineModule() {
                @Override
                public void start(ModuleContext context) {
                    ledger.open = true;
                }

                @Override
                public void stop(ModuleContext context) {
                    ledger.open = false;
                }
            };
        }
    }

    /** The best that plain Boot can do: open before the servers and the executors, and closed after them. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnMissingClass("dev.engineruntime.EngineModule")
    static class PlainBoot {

        @Bean
        SmartLifecycle ledgerLifecycle(Ledger ledger) {
            return new SmartLifecycle() {
                @Override
                public void start() {
                    ledger.open = true;
                }

                @Override
                public void stop() {
                    ledger.open = false;
                }

                @Override
                public boolean isRunning() {
                    return ledger.open;
                }

                @Override
                public int getPhase() {
                    return 0;
                }
            };
        }
    }
}
