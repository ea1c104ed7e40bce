package example;

import dev.engineruntime.EngineModule;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication
public class OutsideApplication {

    public static void main(String[] args) {
        SpringApplication.run(OutsideApplication.class, args);
    }

    @Bean
    EngineModule flakyWorker(@Qualifier("store") EngineModule store, @Value("${finish:false}") boolean finish) {
        AtomicBoolean crashed = new AtomicBoolean();
        return EngineModule.worker(context -> {
            System.out.println("worker on " + Thread.currentThread());
            context.sleep(Duration.ofSeconds(1));
            if (!crashed.getAndSet(true)) {
                throw new IllegalStateException("the first run crashes");
            }
            context.sleep(finish ? Duration.ZERO : Duration.ofDays(1));
        });
    }

    @Bean
    EngineModule store(@Value("${finish:false}") boolean finish) {
        return context -> {
            if (finish) {
                context.run("brief", task -> {});
            }
        };
    }
}
