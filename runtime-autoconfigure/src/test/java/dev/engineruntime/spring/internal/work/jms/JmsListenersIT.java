package dev.engineruntime.spring.internal.work.jms;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import jakarta.jms.ConnectionFactory;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.DefaultJmsListenerContainerFactory;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.jms.listener.MessageListenerContainer;
import org.springframework.util.backoff.FixedBackOff;

class JmsListenersIT extends AppFixture {

    private final Listeners listeners = new Listeners();

    @Test
    void aContainerWhoseRecoveryRunsOutIsBroughtBackOnceTheBrokerIs() throws Exception {
        App app = start(app(Server.NONE));
        JmsTemplate jms = app.context.getBean(JmsTemplate.class);
        jms.convertAndSend("orders", "before");
        App.eventually(() -> assertThat(listeners.consumed).containsExactly("before"));

        EmbeddedActiveMQ broker = app.context.getBean(EmbeddedActiveMQ.class);
        broker.stop();
        App.eventually(() -> assertThat(app.module("orders").lastFailure()).isNotNull());
        broker.start();
        jms.convertAndSend("orders", "after");
        App.eventually(() -> assertThat(listeners.consumed).containsExactly("before", "after"));
        assertThat(app.module("orders").restartCount()).isPositive();
    }

    @Test
    void aContainerThatTheApplicationStoppedIsLeftAlone() {
        App app = start(app(Server.NONE).bean("clock", clock));
        MessageListenerContainer container =
                app.context.getBean(JmsListenerEndpointRegistry.class).getListenerContainer("orders");
        clock.advance(ofSeconds(1));
        assertThat(app.module("orders").state()).isEqualTo(ModuleState.RUNNING);
        container.stop();
        clock.advance(ofSeconds(60));
        assertThat(container.isRunning()).isFalse();
        assertThat(app.module("orders").lastFailure()).isNull();
        assertThat(app.runtime().status().ready()).isTrue();
    }

    private App start(App app) {
        return app.using("jms", "artemis")
                .bean("listeners", listeners)
                .with(BriefRecovery.class)
                .set(
                        "engine.adopt.listeners=true",
                        "engine.defaults.backoff.max=1s",
                        "spring.artemis.mode=embedded",
                        "spring.jms.cache.enabled=false")
                .start();
    }

    static class BriefRecovery {

        @Bean
        DefaultJmsListenerContainerFactory jmsListenerContainerFactory(ConnectionFactory connections) {
            DefaultJmsListenerContainerFactory factory = new DefaultJmsListenerContainerFactory();
            factory.setConnectionFactory(connections);
            factory.setBackOff(new FixedBackOff(10, 2));
            return factory;
        }
    }

    static class Listeners {

        final List<String> consumed = new CopyOnWriteArrayList<>();

        @JmsListener(id = "orders", destination = "orders")
        void order(String order) {
            consumed.add(order);
        }
    }
}
