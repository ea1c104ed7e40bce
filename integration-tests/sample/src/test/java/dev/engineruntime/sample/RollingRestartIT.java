package dev.engineruntime.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two instances behind HAProxy, which polls readiness and never retries, each restarted in turn under load. */
class RollingRestartIT {

    @TempDir
    Path folder;

    @Test
    void noRequestFailsAndNoAcceptedOrderIsLost() throws Exception {
        assertThat(failuresOfARollingRestart("5s")).isEmpty();
    }

    @Test
    void asAControlTheSameRunWithoutADrainDelayLosesRequests() throws Exception {
        assertThat(failuresOfARollingRestart("0")).isNotEmpty();
    }

    private List<String> failuresOfARollingRestart(String drainDelay) throws Exception {
        String haproxy = Tools.require("haproxy");
        Client proxy = new Client(Tools.freePort());
        try (Sample one = instance("one", drainDelay);
                Sample two = instance("two", drainDelay)) {
            List<Sample> instances = List.of(one, two);
            instances.forEach(instance -> instance.client.awaitReady());
            Process balancer = new ProcessBuilder(
                            haproxy, "-db", "-f", configuration(proxy, one, two).toString())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("haproxy.log").toFile())
                    .start();
            try {
                awaitBothInRotation(proxy);
                Load load = new Load(proxy.port());
                try (load) {
                    for (Sample instance : instances) {
                        awaitTraffic(load);
                        instance.sigterm();
                        assertThat(instance.awaitExit()).isEqualTo(143);
                        instance.start();
                        instance.client.awaitReady();
                        awaitBothInRotation(proxy);
                    }
                    awaitTraffic(load);
                }
                load.accepted.parallelStream().forEach(order -> {
                    Client owner = one.client.status(order) == 200 ? one.client : two.client;
                    if (!"true".equals(owner.at(order, "/shipped"))) {
                        owner.awaitShipped(order);
                    }
                });
                Tools.tell("Rolling restart with a drain delay of " + drainDelay + ": " + load.failures.size() + " of "
                        + (load.accepted.size() + load.failures.size())
                        + " requests failed, and every accepted order was shipped");
                return load.failures;
            } finally {
                balancer.destroyForcibly().waitFor();
            }
        }
    }

    // Left to itself, H2 would close the database from its own shutdown hook, in the middle of the drain.
    private Sample instance(String name, String drainDelay) throws IOException {
        return new Sample(
                "engine.drain.delay=" + drainDelay,
                "engine.failure-policy.startup-readiness-delay=0",
                "engine.modules.database.check.interval=30s",
                "engine.modules.outbox-relay.heartbeat-timeout=1m",
                "spring.datasource.url=jdbc:h2:" + folder.resolve(name) + ";DB_CLOSE_ON_EXIT=FALSE");
    }

    private Path configuration(Client proxy, Sample one, Sample two) throws IOException {
        return Files.writeString(
                folder.resolve("haproxy.cfg"), """
                global
                  maxconn 100
                listen orders
                  bind 127.0.0.1:%d
                  mode http
                  retries 0
                  timeout connect 5s
                  timeout client 30s
                  timeout server 30s
                  timeout check 10s
                  balance roundrobin
                  http-request return status 200 content-type text/plain lf-string "%%[nbsrv(orders)]" if { path /in-rotation }
                  option httpchk GET /health/ready
                  default-server check inter 500ms fall 2 rise 2
                  server one 127.0.0.1:%d
                  server two 127.0.0.1:%d
                """.formatted(proxy.port(), one.client.port(), two.client.port()));
    }

    private static void awaitBothInRotation(Client proxy) {
        Tools.eventually(() -> assertThat(proxy.text("/in-rotation")).isEqualTo("2"));
    }

    private static void awaitTraffic(Load load) {
        int before = load.accepted.size();
        Tools.eventually(() -> assertThat(load.accepted).hasSizeGreaterThan(before + 100));
    }
}
