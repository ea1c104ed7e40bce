package dev.engineruntime.drain;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;

/** The servers that an application can run on. All their libraries are on the class path, so each excludes the others. */
enum Stack {
    NO_WEB(WebApplicationType.NONE, "none"),
    TOMCAT(WebApplicationType.SERVLET, "tomcat"),
    JETTY(WebApplicationType.SERVLET, "jetty"),
    WEBFLUX(WebApplicationType.REACTIVE, "netty"),
    WEBFLUX_ON_TOMCAT(WebApplicationType.REACTIVE, "tomcat"),
    WEBFLUX_ON_JETTY(WebApplicationType.REACTIVE, "jetty");

    private static final List<String> OPTIONAL =
            List.of("tomcat", "jetty", "netty", "grpc", "eureka", "consul", "loadbalancer", "freemarker", "validation");

    final WebApplicationType type;
    private final String server;

    Stack(WebApplicationType type, String server) {
        this.type = type;
        this.server = server;
    }

    boolean isReactive() {
        return type == WebApplicationType.REACTIVE;
    }

    /** The settings of an application on loopback with this server and these libraries, and none of the others. */
    Map<String, Object> settings(String... libraries) {
        List<String> unwanted = new ArrayList<>(OPTIONAL);
        unwanted.remove(server);
        unwanted.removeAll(List.of(libraries));
        boolean cloud = !unwanted.containsAll(List.of("eureka", "consul"));
        String excluded = ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                .filter(name -> unwanted.stream().anyMatch(part -> name.contains("." + part + "."))
                        || (!cloud && name.contains(".cloud.")))
                .collect(Collectors.joining(","));
        Map<String, Object> settings = new HashMap<>();
        settings.put("spring.autoconfigure.exclude", excluded);
        settings.put("spring.main.web-application-type", type.name());
        settings.put("spring.main.banner-mode", "off");
        settings.put("server.port", 0);
        settings.put("server.address", "127.0.0.1");
        settings.put("spring.grpc.server.port", 0);
        settings.put("spring.grpc.server.address", "127.0.0.1");
        return settings;
    }
}
