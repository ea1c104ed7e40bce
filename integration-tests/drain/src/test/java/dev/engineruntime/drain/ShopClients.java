package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import io.grpc.EquivalentAddressGroup;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.NameResolver;
import io.grpc.NameResolverProvider;
import io.grpc.NameResolverRegistry;
import io.grpc.StatusOr;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.eclipse.jetty.http2.RetryableStreamException;
import org.springframework.cloud.client.ServiceInstance;
import org.springframework.cloud.client.discovery.DiscoveryClient;

/**
 * Five kinds of client that place an order, wait for its end and pause for 100 ms. Each reconnects when its protocol tells it to, and repeats only what the
 * protocol says was not taken. Anything else counts as a failed call.
 */
final class ShopClients implements AutoCloseable {

    static final List<String> KINDS = List.of("HTTP/2", "gRPC", "SSE", "WebSocket", "Eureka");

    final Map<String, Tally> tallies = new LinkedHashMap<>();
    private final List<ShopInstance> instances;
    private final DiscoveryClient discovery;
    private final ManagedChannel channel;
    private final List<Thread> threads = new ArrayList<>();
    private final Map<String, AtomicInteger> turns = new ConcurrentHashMap<>();
    private volatile List<Integer> inRotation = List.of();
    private volatile boolean running = true;
    private volatile String lastGrpcServer;
    private Http2Connection http2;
    private SocketClient socket;

    ShopClients(List<ShopInstance> instances, DiscoveryClient discovery) {
        this.instances = instances;
        this.discovery = discovery;
        this.channel = healthCheckingChannel();
        pollReadiness();
        KINDS.forEach(kind -> tallies.put(kind, new Tally()));
        repeat(500, this::pollReadiness);
        order("HTTP/2", this::overHttp2);
        order("gRPC", this::overGrpc);
        for (int follower = 0; follower < 6; follower++) {
            order("SSE", this::overEventStream);
        }
        order("WebSocket", this::overWebSocket);
        order("Eureka", this::throughEureka);
    }

    /** Whether every way of finding an instance has found this one. */
    boolean know(ShopInstance instance) {
        channel.resetConnectBackoff();
        return inRotation.contains(instance.port)
                && registered().contains(instance.port)
                && String.valueOf(instance.port).equals(lastGrpcServer);
    }

    private void overGrpc(String order) {
        lastGrpcServer = OrderService.place(channel, order);
    }

    private void overHttp2(String order) throws Exception {
        if (http2 == null || http2.goAway.isDone()) {
            http2 = new Http2Connection(next("HTTP/2", inRotation));
        }
        Http2Connection used = http2;
        try {
            requireOk(DrainFixture.soon(used.get("/orders/" + order)));
        } catch (ExecutionException failure) {
            http2 = null;
            // The stream crossed a GOAWAY that says it was not processed, or was never sent because of one.
            boolean notTaken = failure.getCause() instanceof RetryableStreamException
                    || (failure.getCause() instanceof IllegalStateException && used.goAway.isDone());
            if (!notTaken) {
                throw failure;
            }
            overHttp2(order);
        }
    }

    // It follows one order for as long as the server lets it, and a stream that breaks is a failure.
    private void overEventStream(String order) throws Exception {
        HttpResponse<Stream<String>> response = DrainFixture.HTTP.send(
                request(next("SSE", inRotation), "/orders/" + order + "/progress"),
                HttpResponse.BodyHandlers.ofLines());
        requireOk(response.statusCode());
        try (Stream<String> lines = response.body()) {
            lines.takeWhile(line -> running).forEach(line -> {});
        }
    }

    private void overWebSocket(String order) throws Exception {
        if (socket == null) {
            socket = new SocketClient(next("WebSocket", inRotation), "/socket");
        }
        SocketClient used = socket;
        used.socket.sendText(order, true);
        for (int polls = 0; !order.equals(used.received.poll(10, TimeUnit.MILLISECONDS)); polls++) {
            // The JDK's client does not always notice a connection that has broken.
            if (polls == 1500) {
                socket = null;
                throw new IOException("No acknowledgement in 15 s");
            }
            if (used.closeCode.isDone() && used.received.isEmpty()) {
                socket = null;
                if (!List.of(1001, 1012).contains(used.closeCode.join())) {
                    throw new IOException("Closed with " + used.closeCode.join());
                }
                overWebSocket(order);
                return;
            }
        }
    }

    private void throughEureka(String order) throws Exception {
        requireOk(DrainFixture.HTTP
                .send(request(next("Eureka", registered()), "/orders/" + order), HttpResponse.BodyHandlers.discarding())
                .statusCode());
    }

    private List<Integer> registered() {
        return discovery.getInstances("shop").stream()
                .map(ServiceInstance::getPort)
                .sorted()
                .toList();
    }

    // As a load balancer that routes new connections, and leaves open ones alone.
    private void pollReadiness() {
        inRotation = instances.stream()
                .filter(ShopInstance::isReady)
                .map(instance -> instance.port)
                .toList();
    }

    private int next(String kind, List<Integer> ports) {
        return ports.get(
                turns.computeIfAbsent(kind, unused -> new AtomicInteger()).getAndIncrement() % ports.size());
    }

    private ManagedChannel healthCheckingChannel() {
        String scheme = "shop" + instances.get(0).grpcPort;
        NameResolverRegistry.getDefaultRegistry().register(new BothInstances(scheme, instances));
        return ManagedChannelBuilder.forTarget(scheme + ":///shop")
                .usePlaintext()
                .disableRetry()
                .defaultServiceConfig(Map.of(
                        "loadBalancingConfig", List.of(Map.of("round_robin", Map.of())),
                        "healthCheckConfig", Map.of("serviceName", "")))
                .build();
    }

    private void order(String kind, Call call) {
        Tally tally = tallies.get(kind);
        repeat(100, () -> {
            String order = UUID.randomUUID().toString();
            try {
                call.place(order);
                tally.accepted.add(order);
            } catch (Exception failure) {
                tally.failures.add(kind + ": " + failure);
            }
        });
    }

    private void repeat(long pauseMillis, Runnable step) {
        Thread thread = new Thread(() -> {
            for (int turn = 0; running && turn < 10_000; turn++) {
                step.run();
                LockSupport.parkNanos(ofMillis(pauseMillis).toNanos());
            }
        });
        threads.add(thread);
        thread.start();
    }

    private static HttpRequest request(int port, String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(ofSeconds(60))
                .build();
    }

    private static void requireOk(int status) throws IOException {
        if (status != 200) {
            throw new IOException("Status " + status);
        }
    }

    @Override
    public void close() throws InterruptedException {
        running = false;
        for (Thread thread : threads) {
            thread.join(60_000);
        }
        channel.shutdownNow();
    }

    static final class Tally {

        final Set<String> accepted = ConcurrentHashMap.newKeySet();
        final List<String> failures = new CopyOnWriteArrayList<>();
    }

    private interface Call {
        void place(String order) throws Exception;
    }

    private static final class BothInstances extends NameResolverProvider {

        private final String scheme;
        private final List<EquivalentAddressGroup> addresses;

        BothInstances(String scheme, List<ShopInstance> instances) {
            this.scheme = scheme;
            this.addresses = instances.stream()
                    .map(instance -> new EquivalentAddressGroup(new InetSocketAddress("127.0.0.1", instance.grpcPort)))
                    .toList();
        }

        @Override
        protected boolean isAvailable() {
            return true;
        }

        @Override
        protected int priority() {
            return 0;
        }

        @Override
        public String getDefaultScheme() {
            return scheme;
        }

        @Override
        public NameResolver newNameResolver(URI target, NameResolver.Args arguments) {
            return new NameResolver() {
                @Override
                public String getServiceAuthority() {
                    return "shop";
                }

                @Override
                public void start(Listener2 listener) {
                    listener.onResult(ResolutionResult.newBuilder()
                            .setAddressesOrError(StatusOr.fromValue(addresses))
                            .build());
                }

                @Override
                public void shutdown() {
                    // The addresses never change.
                }
            };
        }
    }
}
