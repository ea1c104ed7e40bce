package dev.engineruntime.spring.internal.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Broker;
import dev.engineruntime.spring.fixture.ForkedJvm;
import dev.engineruntime.spring.fixture.WorkFixture;
import jakarta.jms.MessageListener;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;
import org.junit.jupiter.api.Test;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.listener.SimpleMessageListenerContainer;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.util.backoff.FixedBackOff;

/** Runs an application on Spring classes whose private members have really been renamed. */
class RenamedMembersIT extends WorkFixture {

    @Test
    void theApplicationStartsWithAWarningForEach() throws Exception {
        ForkedJvm.JAVA_OF_THE_BUILD.run(this, "onRenamedMembers", "");
    }

    void onRenamedMembers() throws Exception {
        rename(org.springframework.core.task.TaskDecorator.class, "SimpleAsyncTaskExecutor", "taskDecorator");
        rename(
                org.springframework.jms.listener.SessionAwareMessageListener.class,
                "DefaultMessageListenerContainer",
                "backOff");
        rename(
                org.springframework.amqp.rabbit.listener.QueuesNotAvailableException.class,
                "AbstractMessageListenerContainer",
                "getAdviceChain");
        SimpleAsyncTaskExecutor executor = new SimpleAsyncTaskExecutor();
        executor.setTaskDecorator(task -> () -> {
            trace.add("decorated");
            task.run();
        });
        DefaultMessageListenerContainer jms = new DefaultMessageListenerContainer();
        jms.setConnectionFactory(new ActiveMQConnectionFactory("vm://none"));
        jms.setDestinationName("orders");
        jms.setMessageListener((MessageListener) message -> {});
        jms.setBackOff(new FixedBackOff(100, 5));
        SimpleMessageListenerContainer rabbit =
                new SimpleMessageListenerContainer(new CachingConnectionFactory(Broker.HOST, Broker.freePort()));
        rabbit.setAutoStartup(false);

        App app = watching("")
                .module("store", new Traced())
                .bean("executor", executor)
                .bean("jms", jms)
                .bean("rabbit", rabbit)
                .start();

        executor.submit(() -> {}).get();
        assertThat(trace).contains("decorated");
        assertThat(awaitWork(app, "jms", "UNKNOWN").get("message").asString()).contains("backOff");
        assertThat(String.join("\n", warnings(app)))
                .contains("no usable taskDecorator", "no usable backOff", "no usable getAdviceChain()");
    }

    /** Defines the class, with its nested ones, before anything else loads it. */
    private static void rename(Class<?> neighbour, String simpleName, String member) throws Exception {
        String owner = neighbour.getPackageName().replace('.', '/') + "/" + simpleName;
        List<Resource> classes = new ArrayList<>(List.of(new ClassPathResource(owner + ".class")));
        classes.addAll(
                List.of(new PathMatchingResourcePatternResolver().getResources("classpath*:" + owner + "$*.class")));
        for (Resource original : classes) {
            // A name stands once in a class file, behind its length, and all uses refer to that.
            String bytes = original.getContentAsString(ISO_8859_1);
            String constant = "\1\0" + (char) member.length() + member;
            if (bytes.contains(constant)) {
                String renamed = bytes.replace(constant, constant.substring(0, constant.length() - 1) + "_");
                MethodHandles.privateLookupIn(neighbour, MethodHandles.lookup())
                        .defineClass(renamed.getBytes(ISO_8859_1));
            }
        }
    }
}
