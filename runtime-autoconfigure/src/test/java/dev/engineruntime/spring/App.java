package dev.engineruntime.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineConfigurationException;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.internal.text.Throwables;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A real Boot application on loopback, described by YAML and beans. */
final class App implements AutoCloseable {

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final Map<String, Object> environmentVariables = new HashMap<>();
    volatile ConfigurableApplicationContext context;
    volatile int port;
    volatile int managementPort;

    private final Server server;
    private final List<String> excluded = new ArrayList<>(List.of(
            ".tomcat.", ".jetty.", ".netty.", ".security.", ".kafka.", ".artemis.", ".jms.", ".cloud.", ".quartz."));
    private final List<Class<?>> sources = new ArrayList<>(List.of(Root.class));
    private final List<Consumer<GenericApplicationContext>> registrations = new ArrayList<>();
    private final List<String> arguments = new ArrayList<>();
    private String yaml = "";

    App(Server server) {
        this.server = server;
        excluded.remove(server.packagePart);
    }

    /** Lets in the auto-configurations of such packages as {@code security} or {@code kafka}. */
    App using(String... features) {
        Stream.of(features).forEach(feature -> excluded.remove("." + feature + "."));
        return this;
    }

    App yaml(String text) {
        yaml = text;
        return this;
    }

    App set(String... properties) {
        Stream.of(properties).forEach(property -> arguments.add("--" + property));
        return this;
    }

    App with(Class<?>... configurations) {
        sources.addAll(List.of(configurations));
        return this;
    }

    @SuppressWarnings("unchecked")
    <T> App bean(String name, T bean) {
        registrations.add(target -> target.registerBean(name, (Class<T>) bean.getClass(), () -> bean));
        return this;
    }

    App childOf(App parent) {
        registrations.add(target -> target.setParent(parent.context));
        return this;
    }

    App module(String name, EngineModule module) {
        return bean(name, module);
    }

    App start() {
        StandardEnvironment environment = new StandardEnvironment();
        MutablePropertySources properties = environment.getPropertySources();
        String variables = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        properties.replace(variables, new SystemEnvironmentPropertySource(variables, environmentVariables));
        assertThatCode(() -> new YamlPropertySourceLoader()
                        .load("application.yml", new ByteArrayResource(yaml.getBytes(UTF_8), "application.yml"))
                        .forEach(properties::addLast))
                .doesNotThrowAnyException();
        List<String> exclusions = ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                .filter(name -> excluded.stream().anyMatch(name::contains))
                .toList();

        SpringApplication application = new SpringApplication(sources.toArray(Class[]::new));
        application.setWebApplicationType(server.type);
        application.setEnvironment(environment);
        application.setRegisterShutdownHook(false);
        application.setDefaultProperties(Map.of(
                "server.port",
                0,
                "server.address",
                "127.0.0.1",
                "spring.main.banner-mode",
                "off",
                "spring.main.log-startup-info",
                false,
                "spring.autoconfigure.exclude",
                String.join(",", exclusions)));
        application.addInitializers((GenericApplicationContext target) -> {
            context = target;
            registrations.forEach(registration -> registration.accept(target));
        });
        application.addListeners((ApplicationListener<ApplicationEvent>) event -> {
            if (event instanceof WebServerInitializedEvent started) {
                managementPort = started.getWebServer().getPort();
                port = started.getApplicationContext() == context ? managementPort : port;
            }
        });
        application.run(arguments.toArray(String[]::new));
        return this;
    }

    /** The message with which the application refuses to start. */
    String startupError() {
        Throwable thrown = catchThrowable(this::start);
        assertThat(thrown).as("the startup's failure").isNotNull();
        return Throwables.chain(thrown).stream()
                .filter(link -> link instanceof EngineConfigurationException || link instanceof ModuleFailedException)
                .findFirst()
                .orElseThrow(() -> new AssertionError(thrown))
                .getMessage();
    }

    EngineRuntime runtime() {
        return context.getBean(EngineRuntime.class);
    }

    ModuleStatus module(String id) {
        return runtime().status().module(id);
    }

    void awaitState(String id, ModuleState state) {
        eventually(() -> assertThat(module(id).state()).isEqualTo(state));
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(ofSeconds(60)).pollInterval(ofMillis(10)).untilAsserted(assertion);
    }

    static CompletableFuture<Void> inBackground(Runnable work) {
        return CompletableFuture.runAsync(work, task -> new Thread(task).start());
    }

    Answer get(String path, String... headers) {
        return getLater(port, path, headers).join();
    }

    CompletableFuture<Answer> getLater(int onPort, String path, String... headers) {
        return send(request(onPort, path, headers));
    }

    Answer post(String path, String json, String... headers) {
        return send(request(port, path, headers)
                        .setHeader("Content-Type", "application/json")
                        .POST(HttpRequest.BodyPublishers.ofString(json)))
                .join();
    }

    HttpRequest.Builder request(int onPort, String path, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + onPort + path))
                .timeout(ofSeconds(60));
        return headers.length == 0 ? request : request.headers(headers);
    }

    CompletableFuture<Answer> send(HttpRequest.Builder request) {
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .thenApply(Answer::new);
    }

    @Override
    public void close() {
        if (context != null) {
            context.close();
        }
    }

    record Answer(HttpResponse<String> response) {

        int status() {
            return response.statusCode();
        }

        String body() {
            return response.body();
        }

        String header(String name) {
            return response.headers().firstValue(name).orElse(null);
        }

        JsonNode json() {
            return JsonMapper.shared().readTree(body());
        }

        String at(String pointer) {
            return json().at(pointer).asString(null);
        }
    }

    @EnableAutoConfiguration
    static class Root {}
}
