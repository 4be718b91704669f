# Drives Cache::Memcached or Cache::Memcached::Fast, whichever its argument names. Only a request
# shows where they send a key, so each node gets a stand-in server that answers with its name.
use v5.36;
use File::Temp qw(tempdir);
use IO::Select;
use IO::Socket::INET;
use IO::Socket::UNIX;
use Module::Load qw(load);
use POSIX qw(_exit);

# Few enough keys for the replies to fit in a socket's buffers.
use constant BATCH => 200;

# Claims a node's address before the client hears of it. Dies unless it is a free one on loopback,
# or a socket file in this folder.
sub listen_at ($name) {
    my $is_file = $name =~ /^\w+\.sock$/;
    die "$name is not on loopback\n" unless $is_file || $name =~ /^127(\.\d+){3}:\d+$/;
    my $socket = $is_file
        ? IO::Socket::UNIX->new(Listen => 8, Local => $name)
        : IO::Socket::INET->new(Listen => 8, LocalAddr => $name, ReuseAddr => 1);
    return $socket // die "cannot listen at $name: $!\n";
}

sub reply ($request, $name) {
    my ($verb, @keys) = split / /, $request;
    return "VERSION 1.6.0\r\n" if $verb eq 'version';
    return join '', (map { "VALUE $_ 0 ${\length $name}\r\n$name\r\n" } @keys), "END\r\n";
}

sub answer_until_closed ($stop, @listeners) {
    my $select = IO::Select->new($stop, @listeners);
    while (my @ready = $select->can_read) {
        for my $entry (@ready) {
            return if $entry == $stop;
            my ($socket, $name, $pending) = @$entry;
            if (!defined $pending) {
                $select->add([scalar $socket->accept, $name, '']);
            } elsif (sysread $socket, $entry->[2], 1 << 16, length $pending) {
                print {$socket} reply($1, $name) while $entry->[2] =~ s/\A(.*?)\r\n//s;
            } else {
                $select->remove($entry);
            }
        }
    }
}

# Gives a function that stops the servers.
sub start_servers (@names) {
    my @listeners = map { [listen_at($_), $_] } @names;
    pipe my $stop, my $stopper or die "pipe: $!\n";
    my $child = fork // die "fork: $!\n";
    if (!$child) {
        close $stopper;
        answer_until_closed($stop, @listeners);
        _exit 0;
    }
    return sub { close $stopper; waitpid $child, 0; unlink grep { !/:/ } @names };
}

sub print_owners ($class, $scheme, $options, $nodes, $keys) {
    my $stop_servers = start_servers(map { $_->[0] } @$nodes);
    my %settings = $class =~ /Fast/
        ? (io_timeout => 60, connect_timeout => 60)
        : (select_timeout => 60, connect_timeout => 60, no_rehash => 1);
    $settings{ketama_points} = $options->{vnodes} // 150 if $scheme eq 'cache-memcached-fast';
    # Cache::Memcached takes a lone server only as a plain address.
    my $client = $class->new({%settings, servers => @$nodes > 1 ? $nodes : [$nodes->[0][0]]});
    while (my @batch = splice @$keys, 0, BATCH) {
        my $owners = $client->get_multi(@batch);
        say $owners->{$_} // '' for @batch;
    }
    $client->disconnect_all;
    $stop_servers->();
}

my ($class) = @ARGV;
load $class;
chdir tempdir(CLEANUP => 1) or die "chdir: $!\n";
END { chdir '/' }

my ($scheme, $options, $nodes, $keys);
while (my $line = <STDIN>) {
    chomp $line;
    my ($verb, @fields) = split /\t/, $line, -1;
    if ($verb eq 'ring') {
        print_owners($class, $scheme, $options, $nodes, $keys) if $scheme;
        ($scheme, $options, $nodes, $keys) = ($fields[0], {}, [], []);
    }
    elsif ($verb eq 'option') { $options->{$fields[0]} = $fields[1] }
    elsif ($verb eq 'node')   { push @$nodes, [$fields[0], $fields[1] eq '' ? 1 : $fields[1]] }
    elsif ($verb eq 'get')    { push @$keys, pack 'H*', $fields[0] }
    elsif ($verb ne 'build')  { die "unknown request $line\n" }
}
print_owners($class, $scheme, $options, $nodes, $keys);
