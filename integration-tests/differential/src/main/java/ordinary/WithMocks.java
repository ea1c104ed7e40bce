package ordinary;

import java.util.List;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import org.mockito.Mockito;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** An application's own test, which Spring's test framework prepares and which then serves requests. */
@SpringBootTest(
        classes = {Main.class, WithMocks.Calls.class},
        webEnvironment = SpringBootTest.WebEnvironment.DEFINED_PORT)
public class WithMocks {

    private static final WithMocks TEST = new WithMocks();

    @Autowired
    ConfigurableApplicationContext context;

    @MockitoBean
    ThreadPoolExecutor pool;

    @MockitoBean
    ThreadPoolTaskScheduler scheduler;

    @MockitoBean
    KafkaListenerEndpointRegistry registry;

    @MockitoSpyBean("uploads")
    ThreadPoolTaskExecutor uploads;

    public static void main(String[] arguments) throws Exception {
        for (String argument : arguments) {
            String[] setting = argument.substring(2).split("=", 2);
            System.setProperty(setting[0], setting[1]);
        }
        new TestContextManager(WithMocks.class).prepareTestInstance(TEST);
        Main.serve(TEST.context);
    }

    @RestController
    static class Calls {

        @Bean
        static ThreadPoolTaskExecutor uploads() {
            return new ThreadPoolTaskExecutor();
        }

        /** All calls since the start, which {@code verifyNoMoreInteractions} would see. */
        @GetMapping("/calls")
        List<String> calls() {
            TEST.pool.purge();
            return Stream.of(TEST.pool, TEST.scheduler, TEST.registry, TEST.uploads)
                    .flatMap(mock -> Mockito.mockingDetails(mock).getInvocations().stream())
                    .map(call -> call.getMethod().getDeclaringClass().getSimpleName() + "."
                            + call.getMethod().getName())
                    .toList();
        }
    }
}
