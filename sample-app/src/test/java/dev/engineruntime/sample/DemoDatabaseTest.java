package dev.engineruntime.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;

/** H2 shuts down at once when a statement meets a full heap. A spike seldom hits one, so this does it on purpose. */
class DemoDatabaseTest {

    @Test
    void itOpensAgainWithItsOrdersAndTheNextOneShips() throws SQLException {
        try (ConfigurableApplicationContext context = SpringApplication.run(
                SampleApplication.class,
                "--spring.profiles.active=demo",
                "--server.port=0",
                "--engine.drain.delay=0")) {
            Environment settings = context.getEnvironment();
            Client client = new Client(settings.getRequiredProperty("local.server.port", Integer.class));
            String earlier = client.order();
            try (Connection database =
                    DriverManager.getConnection(settings.getRequiredProperty("spring.datasource.url"), "sa", "")) {
                database.createStatement().execute("shutdown immediately");
            }

            // Each of the pool's ten connections may fail once.
            assertThat(IntStream.range(0, 11).map(attempt -> client.status(earlier)))
                    .contains(200);
            client.awaitShipped(earlier);
            Tools.eventually(() -> client.awaitShipped(client.order()));
        }
    }
}
