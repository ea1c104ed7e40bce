package dev.engineruntime.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.EngineModule;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.PriorityOrdered;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** One controller, Actuator, and some empty modules if the starter is on the class path. */
@EnableAutoConfiguration
@RestController
public class TrivialApplication {

    public static void main(String[] arguments) throws IOException {
        SpringApplication application = new SpringApplication(TrivialApplication.class);
        int modules = Integer.getInteger("modules", 0);
        if (modules > 0) {
            application.addInitializers(new EmptyModules(modules));
        }
        ClassesAtStarted classes = new ClassesAtStarted();
        application.addListeners(classes);
        application.run(arguments);
        System.out.println("READY");
        System.out.println(usage(thread -> thread.equals("main")) + " " + classes.count);
        // Each line asks what the server's threads have used, without the compiler's and the collector's.
        BufferedReader questions = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        while (questions.readLine() != null) {
            System.out.println(usage(thread -> thread.startsWith("http-")));
        }
    }

    /** Nanoseconds of processor time, and bytes allocated. */
    private static String usage(Predicate<String> named) {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long[] ids = Stream.of(threads.getThreadInfo(threads.getAllThreadIds()))
                .filter(thread -> thread != null && named.test(thread.getThreadName()))
                .mapToLong(ThreadInfo::getThreadId)
                .toArray();
        return LongStream.of(threads.getThreadCpuTime(ids)).sum() + " "
                + LongStream.of(threads.getThreadAllocatedBytes(ids)).sum();
    }

    @GetMapping("/hello")
    String hello() {
        return "hello";
    }

    /** Boot publishes the event right after its line "Started". */
    private static final class ClassesAtStarted
            implements ApplicationListener<ApplicationStartedEvent>, PriorityOrdered {

        long count;

        @Override
        public void onApplicationEvent(ApplicationStartedEvent event) {
            count = ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount();
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }
    }

    private record EmptyModules(int count) implements ApplicationContextInitializer<GenericApplicationContext> {

        @Override
        public void initialize(GenericApplicationContext context) {
            for (int i = 0; i < count; i++) {
                context.registerBean("m" + i, EngineModule.class, () -> module -> {});
            }
        }
    }
}
