package dev.engineruntime.sample;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Talks to one server on loopback. */
public record Client(int port) {

    static final String ORDER = "{\"sku\": \"tea\", \"quantity\": 2}";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public HttpResponse<String> send(String method, String path, String json) {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(ofSeconds(30))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(json))
                .build();
        try {
            return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        } catch (InterruptedException interrupt) {
            throw new IllegalStateException(interrupt);
        }
    }

    public int status(String path) {
        return send("GET", path, "").statusCode();
    }

    String text(String path) {
        return send("GET", path, "").body();
    }

    JsonNode json(String path) {
        return JsonMapper.shared().readTree(text(path));
    }

    String at(String path, String pointer) {
        return json(path).at(pointer).asString(null);
    }

    /** Places an order, and returns its path. */
    String order() {
        HttpResponse<String> response = send("POST", "/orders", ORDER);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(201);
        return response.headers().firstValue("Location").orElseThrow();
    }

    void fault(String name, boolean on) {
        assertThat(send(on ? "PUT" : "DELETE", "/demo/faults/" + name, "").statusCode())
                .isEqualTo(200);
    }

    /** Returns once the relay has failed that often in a row, and leaves it in its crash loop. */
    void crashTheRelay(int times) {
        fault("warehouse-down", true);
        order();
        Tools.eventually(() -> assertThat(json("/engine/modules/outboxRelay")
                        .get("consecutiveFailures")
                        .asInt())
                .isGreaterThanOrEqualTo(times));
    }

    void awaitReady() {
        Tools.eventually(() -> assertThat(status("/health/ready")).isEqualTo(200));
    }

    void awaitShipped(String order) {
        Tools.eventually(() -> assertThat(at(order, "/shipped")).as(order).isEqualTo("true"));
    }

    void awaitState(String module, String state) {
        Tools.eventually(
                () -> assertThat(at("/engine/modules/" + module, "/state")).isEqualTo(state));
    }
}
