package dev.engineruntime.drain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.engineruntime.testing.ManualClock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Spring Cloud's real client, and a stand-in for the two calls of the agent that it makes. */
class ConsulIT extends DrainFixture {

    private static HttpServer agent;
    private static volatile ConsulIT current;

    private volatile boolean agentIsUp = true;

    @BeforeAll
    static void startAgent() throws IOException {
        agent = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        agent.createContext("/v1/agent/service/", exchange -> current.answer(exchange));
        agent.start();
    }

    @AfterAll
    static void stopAgent() {
        agent.stop(0);
    }

    @OnBothStacks
    void theServiceIsRegisteredAfterTheModulesStartAndDeregisteredBeforeTheDelay(Stack stack) throws Exception {
        ManualClock clock = new ManualClock();
        beans.put("clock", clock);
        work.onStart = () -> work.trace.add("module started");
        register(stack, "engine.drain.delay=5s");
        assertThat(work.trace).containsExactly("module started", "register with its port");

        for (int round = 0; round < 2; round++) {
            work.trace.clear();
            CompletableFuture<Void> over = round == 0 ? inBackground(runtime::restart) : beginClose();
            eventually(() -> assertThat(work.trace).containsExactly("deregister"));
            clock.advance(ofSeconds(5));
            soon(over);
            if (round == 0) {
                eventually(() -> assertThat(work.trace)
                        .containsExactly("deregister", "module stopped", "module started", "register with its port"));
            }
        }
        assertThat(work.trace).containsExactly("deregister", "module stopped");
    }

    @Test
    void anAgentThatIsDownDoesNotHoldTheDrainAndIsJoinedOnceItIsBack() {
        register(Stack.TOMCAT);
        agentIsUp = false;
        runtime.restart();
        assertThat(events("drain_participant_failed"))
                .singleElement()
                .asString()
                .contains("'Consul' failed in announce");
        eventually(() -> assertThat(work.trace).endsWith("refused"));
        work.trace.clear();
        agentIsUp = true;
        eventually(() -> assertThat(work.trace).endsWith("register with its port"));
    }

    @Test
    void failFastStillEndsTheStartup() {
        agentIsUp = false;
        assertThat(catchThrowable(() -> register(Stack.TOMCAT))).hasMessageContaining("/v1/agent/service/register");
    }

    private void register(Stack stack, String... properties) {
        current = this;
        libraries.add("consul");
        Stream<String> client = Stream.of(
                "spring.application.name=shop",
                "spring.cloud.consul.host=127.0.0.1",
                "spring.cloud.consul.port=" + agent.getAddress().getPort(),
                "spring.cloud.consul.discovery.hostname=127.0.0.1",
                "spring.cloud.consul.discovery.catalog-services-watch.enabled=false");
        start(stack, Stream.concat(client, Stream.of(properties)).toArray(String[]::new));
    }

    private void answer(HttpExchange exchange) throws IOException {
        String call = exchange.getRequestURI().getPath().split("/")[4];
        String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        boolean hasPort = body.contains("\"Port\":" + context.getEnvironment().getProperty("local.server.port"));
        boolean up = agentIsUp;
        work.trace.add(!up ? "refused" : call + (hasPort ? " with its port" : ""));
        if (up) {
            exchange.sendResponseHeaders(200, -1);
        }
        exchange.close();
    }
}
