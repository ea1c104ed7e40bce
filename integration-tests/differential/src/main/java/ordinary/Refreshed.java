package ordinary;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.cloud.context.scope.refresh.RefreshScope;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Beans that a refresh destroys, and that only their next use may make again. */
@RestController
class Refreshed {

    private static final List<String> MADE = new CopyOnWriteArrayList<>();

    private final ApplicationContext context;

    Refreshed(ApplicationContext context) {
        this.context = context;
    }

    @Bean(defaultCandidate = false)
    @Scope(value = "refresh", proxyMode = ScopedProxyMode.TARGET_CLASS)
    static ThreadPoolTaskExecutor exports() {
        MADE.add("exports");
        return new ThreadPoolTaskExecutor();
    }

    @Bean
    @Scope(value = "refresh", proxyMode = ScopedProxyMode.TARGET_CLASS)
    static Rates rates() {
        MADE.add("rates");
        return new Rates();
    }

    @PostMapping("/refresh")
    String refresh() throws InterruptedException {
        MADE.clear();
        context.getBean(RefreshScope.class).refreshAll();
        Thread.sleep(1000);
        String unused = MADE.toString();
        context.getBean("rates", Rates.class).today();
        context.getBean("exports", ThreadPoolTaskExecutor.class).getPoolSize();
        return "made while unused " + unused + ", and by use " + MADE;
    }

    static class Rates {

        int today() {
            return 1;
        }
    }
}
