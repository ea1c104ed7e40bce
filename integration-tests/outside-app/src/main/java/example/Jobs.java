package example;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Left out with no web server, where the scheduler's thread would keep the JVM from ending by itself. */
@Component
@EnableScheduling
@ConditionalOnWebApplication
class Jobs {

    private final AtomicBoolean hung = new AtomicBoolean();

    @Scheduled(fixedDelay = 200)
    void hangsOnce() throws InterruptedException {
        if (!hung.getAndSet(true)) {
            Thread.sleep(Duration.ofDays(1).toMillis());
        }
        System.out.println("the job runs again on " + Thread.currentThread());
    }

    @Scheduled(fixedDelay = 200)
    void ticks() {
        // Only its turn matters.
    }
}
