package dev.engineruntime.spring.internal.context;

import dev.engineruntime.DrainParticipant;
import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.EngineAutoConfiguration;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.springframework.boot.ExitCodeGenerator;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** An application with no web server, for a JVM of its own. Words in the property {@code plot} say what happens in it. */
public final class BatchApplication {

    private static final List<String> PLOT = List.of(System.getProperty("plot").split(","));
    private static final CountDownLatch STARTED = new CountDownLatch(PLOT.contains("at-once") ? 0 : 1);

    private BatchApplication() {}

    public static void main(String[] arguments) throws InterruptedException {
        ConfigurableApplicationContext context = new SpringApplicationBuilder(EngineAutoConfiguration.class)
                .web(WebApplicationType.NONE)
                .initializers((GenericApplicationContext beans) -> addBeans(beans))
                .run(arguments);
        STARTED.countDown();
        System.out.println("It is up");
        if (PLOT.contains("spring-exit") || PLOT.contains("exit-0") || PLOT.contains("close")) {
            while (context.getBean(HostedEngine.class).view().state() != RuntimeState.FAILED) {
                Thread.sleep(10);
            }
            if (PLOT.contains("close")) {
                context.close();
                return;
            }
            System.exit(PLOT.contains("exit-0") ? 0 : SpringApplication.exit(context));
        }
    }

    private static void addBeans(GenericApplicationContext beans) {
        beans.registerBean("worker", EngineModule.class, () -> EngineModule.worker(BatchApplication::work));
        if (PLOT.contains("passive")) {
            beans.registerBean("cache", EngineModule.class, () -> context -> {});
        }
        if (PLOT.contains("slow-start")) {
            beans.registerBean("cache", EngineModule.class, () -> context -> Thread.sleep(500));
        }
        if (PLOT.contains("own-code")) {
            beans.registerBean("code", ExitCodeGenerator.class, () -> () -> 9);
        }
        if (PLOT.contains("undrained")) {
            beans.registerBean("uploads", DrainParticipant.class, () -> new DrainParticipant() {
                @Override
                public int inFlight() {
                    return 2;
                }
            });
        }
    }

    private static void work(ModuleContext context) throws IOException, InterruptedException {
        context.heartbeat();
        STARTED.await();
        System.out.println("It works");
        if (PLOT.contains("fails")) {
            throw new IOException("refused");
        }
        if (PLOT.contains("hangs")) {
            new Semaphore(0).acquireUninterruptibly();
        }
    }
}
