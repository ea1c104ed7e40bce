package dev.engineruntime.benchmark;

import dev.engineruntime.spring.internal.watch.Watch;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.springframework.amqp.AmqpException;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.annotation.EnableRabbit;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.config.SimpleRabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.core.RabbitAdmin;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.Lifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.util.FileSystemUtils;

/** A watched {@code @RabbitListener} beside one that is not watched. They take turns at emptying a full queue. */
final class RabbitComparison {

    private static final String HOST = "127.0.0.1";
    private static final String QUEUE = "orders";
    private static final List<String> SIDES = List.of("watched", "unwatched");
    private static final int MESSAGES = 10_000;
    private static final int WARM_UP_ROUNDS = 10;
    private static final int ROUNDS = 61;

    private RabbitComparison() {}

    static void throughput() throws Exception {
        Quiet.please();
        Path folder = Files.createTempDirectory("rabbitmq");
        String port = freePort();
        Process broker = new ProcessBuilder(
                        "../integration-tests/scripts/rabbitmq", folder.toString(), port, freePort(), freePort())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        CachingConnectionFactory sender = new CachingConnectionFactory(HOST, Integer.parseInt(port));
        try (ConfigurableApplicationContext watched = application(port, true);
                ConfigurableApplicationContext unwatched = application(port, false)) {
            RabbitAdmin admin = new RabbitAdmin(sender);
            declareOnceItIsUp(admin);
            compare(admin, Map.of("watched", watched, "unwatched", unwatched));
            if (runsSeen(watched) != (long) MESSAGES * (WARM_UP_ROUNDS + ROUNDS) || runsSeen(unwatched) != 0) {
                throw new IllegalStateException(
                        "Only the watched listener's runs should have been seen, and all of them");
            }
        } finally {
            sender.destroy();
            broker.getOutputStream().close();
            broker.waitFor();
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void compare(RabbitAdmin admin, Map<String, ConfigurableApplicationContext> sides) throws Exception {
        new Rounds("")
                .run(WARM_UP_ROUNDS, SIDES, side -> turn(admin, sides.get(side)).perSecond());
        Map<String, List<Double>> processorTimes = new HashMap<>();
        new Rounds("messages/s")
                .run(ROUNDS, SIDES, side -> {
                    Turn turn = turn(admin, sides.get(side));
                    processorTimes
                            .computeIfAbsent(side, unused -> new ArrayList<>())
                            .add(turn.processorNanosEach());
                    return turn.perSecond();
                })
                .compare("A Rabbit listener", "watched", "unwatched");
        new Rounds("ns")
                .run(ROUNDS, SIDES, side -> processorTimes.get(side).remove(0))
                .compare("Its thread's processor time for one message", "watched", "unwatched");
    }

    private static long runsSeen(ConfigurableApplicationContext application) {
        return application.getBean(Watch.class).found().stream()
                .filter(entry -> entry.id().equals(QUEUE))
                .mapToLong(entry -> entry.runs().counts().runs())
                .sum();
    }

    private static Turn turn(RabbitAdmin admin, ConfigurableApplicationContext application) throws Exception {
        RabbitTemplate template = admin.getRabbitTemplate();
        for (int i = 0; i < MESSAGES; i++) {
            template.convertAndSend(QUEUE, "order " + i);
        }
        while (admin.getQueueInfo(QUEUE).getMessageCount() < MESSAGES) {
            Thread.sleep(10);
        }
        Turn turn = new Turn();
        application.getBean(Application.class).turn = turn;
        Lifecycle container =
                application.getBean(RabbitListenerEndpointRegistry.class).getListenerContainer(QUEUE);
        container.start();
        if (!turn.over.await(2, TimeUnit.MINUTES)) {
            throw new IllegalStateException("The listener did not empty its queue");
        }
        container.stop();
        return turn;
    }

    private static ConfigurableApplicationContext application(String port, boolean watched) {
        return new SpringApplicationBuilder(Application.class)
                .web(WebApplicationType.NONE)
                .run(
                        "--spring.config.name=none",
                        "--spring.main.banner-mode=off",
                        "--logging.level.root=off",
                        "--broker.port=" + port,
                        "--engine.watch.enabled=" + watched);
    }

    private static void declareOnceItIsUp(RabbitAdmin admin) throws InterruptedException {
        for (int attempt = 1; ; attempt++) {
            try {
                admin.declareQueue(new Queue(QUEUE, false));
                return;
            } catch (AmqpException down) {
                if (attempt == 240) {
                    throw new IllegalStateException("This benchmark needs Debian's rabbitmq-server", down);
                }
                Thread.sleep(500);
            }
        }
    }

    private static String freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
            return String.valueOf(socket.getLocalPort());
        }
    }

    /** Timed on the listener's own thread, from its first message to its last. */
    private static final class Turn {

        final CountDownLatch over = new CountDownLatch(1);
        private int count;
        private long nanos;
        private long processorNanos;

        void count() {
            count++;
            if (count == 1 || count == MESSAGES) {
                nanos = System.nanoTime() - nanos;
                processorNanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - processorNanos;
            }
            if (count == MESSAGES) {
                over.countDown();
            }
        }

        double perSecond() {
            return (MESSAGES - 1) * 1e9 / nanos;
        }

        double processorNanosEach() {
            return (double) processorNanos / (MESSAGES - 1);
        }
    }

    @EnableAutoConfiguration
    @EnableRabbit
    static class Application {

        volatile Turn turn;

        @Bean
        static CachingConnectionFactory connections(Environment settings) {
            return new CachingConnectionFactory(HOST, settings.getRequiredProperty("broker.port", Integer.class));
        }

        @Bean
        static SimpleRabbitListenerContainerFactory rabbitListenerContainerFactory(
                CachingConnectionFactory connections) {
            SimpleRabbitListenerContainerFactory factory = new SimpleRabbitListenerContainerFactory();
            factory.setConnectionFactory(connections);
            factory.setReceiveTimeout(50L);
            return factory;
        }

        @RabbitListener(id = QUEUE, queues = QUEUE, autoStartup = "false")
        void place(String order) {
            turn.count();
        }
    }
}
