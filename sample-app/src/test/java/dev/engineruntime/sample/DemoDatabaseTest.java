package dev.engineruntime.sample;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.http.MediaType;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.web.client.RestClient;

/** H2 shuts down at once when a statement meets a full heap. A spike seldom hits one, so this does it on purpose. */
@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT, properties = "engine.drain.delay=0")
@ActiveProfiles("demo")
class DemoDatabaseTest {
    @Test
    void itOpensAgainWithItsOrdersAndTheNextOneShips(
            @Value("${local.server.port}") int port, @Value("${spring.datasource.url}") String url)
            throws SQLException {
        RestClient shop = RestClient.create("http://127.0.0.1:" + port);
        String earlier = order(shop);

        try (Connection database = DriverManager.getConnection(url, "sa", "")) {
            database.createStatement().execute("shutdown immediately");
        }

        awaitShipped(shop, earlier);
        awaitShipped(shop, await().ignoreExceptions().until(() -> order(shop), path -> true));
    }

    private static String order(RestClient shop) {
        return shop.post()
                .uri("/orders")
                .contentType(MediaType.APPLICATION_JSON)
                .body(Map.of("sku", "tea", "quantity", 2))
                .retrieve()
                .toBodilessEntity()
                .getHeaders()
                .getFirst("Location");
    }

    // Each of the pool's connections may fail once.
    private static void awaitShipped(RestClient shop, String order) {
        await().atMost(ofSeconds(60))
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(shop.get().uri(order).retrieve().body(String.class))
                        .contains("\"shipped\":true"));
    }
}
