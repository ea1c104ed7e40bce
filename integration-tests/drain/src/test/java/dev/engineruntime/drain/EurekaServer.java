package dev.engineruntime.drain;

import com.netflix.appinfo.InstanceInfo;
import com.netflix.eureka.registry.PeerAwareInstanceRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cloud.netflix.eureka.server.EnableEurekaServer;
import org.springframework.context.ConfigurableApplicationContext;

/** A real Eureka server on loopback, with no peers and no cache of its answers. */
final class EurekaServer implements AutoCloseable {

    private static final Set<Integer> PORTS_GIVEN = ConcurrentHashMap.newKeySet();
    private final int port = freePort();
    private final ConfigurableApplicationContext context;

    EurekaServer() {
        Map<String, Object> settings = Stack.TOMCAT.settings("eureka", "freemarker");
        settings.putAll(clientSettings("registry"));
        settings.put("server.port", port);
        settings.put("engine.enabled", false);
        settings.put("eureka.client.register-with-eureka", false);
        settings.put("eureka.server.use-read-only-response-cache", false);
        settings.put("eureka.server.my-url", url());
        context = new SpringApplicationBuilder(Root.class)
                .properties(settings)
                .registerShutdownHook(false)
                .run();
    }

    Map<String, Object> clientSettings(String application) {
        return Map.of(
                "spring.application.name",
                application,
                "eureka.client.service-url.defaultZone",
                url(),
                "eureka.client.fetch-registry",
                false,
                "eureka.client.jersey.enabled",
                false,
                "eureka.instance.hostname",
                "127.0.0.1",
                "eureka.instance.ip-address",
                "127.0.0.1");
    }

    /** Of the application's one instance, or {@code absent}. */
    String statusOf(String application) {
        com.netflix.discovery.shared.Application found =
                context.getBean(PeerAwareInstanceRegistry.class).getApplication(application.toUpperCase(), false);
        List<InstanceInfo> instances = found == null ? List.of() : found.getInstancesAsIsFromEureka();
        return instances.isEmpty() ? "absent" : instances.get(0).getStatus().name();
    }

    static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            // A port that was given out may not be bound yet.
            return PORTS_GIVEN.add(socket.getLocalPort()) ? socket.getLocalPort() : freePort();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Override
    public void close() {
        context.close();
    }

    private String url() {
        return "http://127.0.0.1:" + port + "/eureka/";
    }

    @EnableAutoConfiguration
    @EnableEurekaServer
    static class Root {}
}
