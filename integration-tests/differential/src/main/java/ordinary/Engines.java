package ordinary;

import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A workshop that has its own use for the word. */
@RestController
class Engines {

    @GetMapping("/engine/{id}")
    String engine(@PathVariable String id) {
        return "engine " + id;
    }

    @Bean
    HealthIndicator hoistHealthIndicator() {
        return () -> Health.down().build();
    }
}
