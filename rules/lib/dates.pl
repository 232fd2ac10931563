% Dates and times. A stamp counts the seconds since 1970 began, and the local time zone is always UTC.
%
% Try: date_time_stamp(date(2031, 2, 29), Stamp), format_time(atom(Day), '%A %e %B', Stamp)

%% Stamps and dates. An offset is in seconds west of Greenwich.

% A field may overflow: the 32nd of January is the 1st of February.
date_time_stamp(Date, Stamp) :-
    in_full_(Date, date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Summer)),
    must_be(list(integer), [Year, Month, Day, Hour, Minute]),
    must_be(number, Second),
    ( var(Offset) -> Offset = 0, ignore(Zone = 'UTC'), ignore(Summer = false) ; must_be(integer, Offset) ),
    day_number_(Year, Month, Day, Days),
    Stamp is float(((Days * 24 + Hour) * 60 + Minute) * 60 + Second + Offset).

in_full_(Date, Full) :-
    (   var(Date)                     -> instantiation_error(Date)
    ;   Date = date(Year, Month, Day) -> Full = date(Year, Month, Day, 0, 0, 0, _, _, _)
    ;   functor(Date, date, 9)        -> Full = Date
    ;   type_error(time, Date)
    ).

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Summer), TimeZone) :-
    ( ( var(Stamp) ; number(Stamp) ) -> must_be(number, Stamp) ; type_error(float, Stamp) ),
    time_zone_(TimeZone, West, Name, Saving),
    Whole is floor(Stamp) - West,
    divmod(Whole, 86400, Days, SinceMidnight),
    calendar_day_(Days, Year, Month, Day),
    Hour is SinceMidnight // 3600,
    Minute is SinceMidnight // 60 mod 60,
    Second is SinceMidnight mod 60 + float(Stamp - floor(Stamp)),
    Offset-Zone-Summer = West-Name-Saving.

time_zone_(TimeZone, Offset, Name, Summer) :-
    (   var(TimeZone)     -> instantiation_error(TimeZone)
    ;   TimeZone == local -> Offset = 0, Name = 'UTC', Summer = false
    ;   TimeZone == 'UTC' -> Offset = 0, Name = 'UTC', Summer = (-)
    ;   integer(TimeZone) -> Offset = TimeZone, Name = (-), Summer = (-)
    ;   domain_error(timezone, TimeZone)
    ).

date_time_value(year,            date(Year, _, _, _, _, _, _, _, _),   Year).
date_time_value(month,           date(_, Month, _, _, _, _, _, _, _),  Month).
date_time_value(day,             date(_, _, Day, _, _, _, _, _, _),    Day).
date_time_value(hour,            date(_, _, _, Hour, _, _, _, _, _),   Hour).
date_time_value(minute,          date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second,          date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset,      date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone,       date(_, _, _, _, _, _, _, Zone, _),   Zone)   :- Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, Summer), Summer) :- Summer \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _),     date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

date(Today) :- get_time(Now), stamp_date_time(Now, Date, local), once(date_time_value(date, Date, Today)).

% Monday is 1, and Sunday is 7.
day_of_the_week(date(Year, Month, Day), Weekday) :-
    must_be(list(integer), [Year, Month, Day]),
    day_number_(Year, Month, Day, Days),
    Weekday is (Days + 3) mod 7 + 1.

%% The Gregorian calendar, with day 0 on 1 January 1970. Counting each year from March puts its leap day last.

day_number_(Year, Month, Day, Days) :-
    Months is Year * 12 + Month - 3,
    divmod(Months, 12, Years, SinceMarch),
    LeapDays is Years div 4 - Years div 100 + Years div 400,
    Days is 365 * Years + LeapDays + (153 * SinceMarch + 2) // 5 + Day - 719469.

% 400 years have 146,097 days, and 4 years have 1,461.
calendar_day_(Days, Year, Month, Day) :-
    Quarters is 4 * (Days + 719468) + 3,
    divmod(Quarters, 146097, Centuries, InCentury),
    Rounded is InCentury \/ 3,
    divmod(Rounded, 1461, Years, InYear),
    SinceMarch is (5 * (InYear // 4) + 2) // 153,
    Year is 100 * Centuries + Years + SinceMarch // 10,
    Month is (SinceMarch + 2) mod 12 + 1,
    Day is InYear // 4 - (153 * SinceMarch + 2) // 5 + 1.

%% Writing, with the directives of C's strftime

format_time(Sink, Format, Time) :-
    (   number(Time)
    ->  stamp_date_time(Time, Date, local)
    ;   in_full_(Time, Given), date_time_stamp(Given, Stamp), arg(7, Given, Offset), arg(8, Given, Zone),
        ( Offset =:= 0, Zone \== (-) -> TimeZone = 'UTC' ; TimeZone = Offset ),
        stamp_date_time(Stamp, Date, TimeZone)
    ),
    time_text_(Format, Date, Text),
    format(Sink, "~w", [Text]).
format_time(Sink, Format, Time, Locale) :-
    ( Locale == posix -> format_time(Sink, Format, Time) ; domain_error(locale, Locale) ).

time_text_(Format, Date, Text) :- '$chars'(Format, Chars), time_pieces_(Chars, Date, Pieces), '$concat'(Pieces, Text).

time_pieces_([], _, []).
time_pieces_([Char|Chars], Date, [Piece|Pieces]) :-
    (   Char \== '%'
    ->  Piece = Char, Rest = Chars
    ;   time_directive_(Chars, Directive, Rest), time_field_(Directive, Date, Field)
    ->  Piece = Field
    ;   ( Chars = [Letter|_] -> atom_concat('%', Letter, Unknown) ; Unknown = '%' ), existence_error(format, Unknown)
    ),
    time_pieces_(Rest, Date, Pieces).

time_directive_([:, z|Rest], offset(:), Rest).
time_directive_([z|Rest], offset(''), Rest).
time_directive_([f|Rest], fraction(6), Rest).
time_directive_([Digit, f|Rest], fraction(Width), Rest) :- char_type(Digit, digit(Width)).
time_directive_([Letter|Rest], Letter, Rest).

time_field_(Letter, Date, Text) :- abbreviation_(Letter, Format), time_text_(Format, Date, Text).
time_field_(Letter, Date, Text) :- time_name_(Letter, Date, Text).
time_field_(Letter, Date, Text) :-
    time_number_(Letter, Date, Expression),
    Number is Expression,
    (   sub_atom('YGsuw', _, _, _, Letter) -> Text = Number
    ;   sub_atom(ekl, _, _, _, Letter)     -> format(string(Text), "~t~d~2|", [Number])
    ;   Letter == j                        -> with_zeros_(3, Number, Text)
    ;   with_zeros_(2, Number, Text)
    ).
time_field_(fraction(Width), Date, Text) :-
    arg(6, Date, Second),
    Digits is min(round(float_fractional_part(Second) * 10 ^ Width), 10 ^ Width - 1),
    with_zeros_(Width, Digits, Text).
time_field_(offset(Separator), Date, Text) :-
    arg(7, Date, West),
    ( West > 0 -> Sign = (-) ; Sign = (+) ),
    with_zeros_(2, abs(West) // 3600, Hours),
    with_zeros_(2, abs(West) // 60 mod 60, Minutes),
    '$concat'([Sign, Hours, Separator, Minutes], Text).

with_zeros_(Width, Expression, Text) :- Number is Expression, format(string(Text), "~`0t~d~*|", [Number, Width]).

abbreviation_(c,   '%a %b %e %T %Y').
abbreviation_(+,   '%c').
abbreviation_('D', '%m/%d/%y').
abbreviation_('F', '%Y-%m-%d').
abbreviation_(h,   '%b').
abbreviation_(r,   '%I:%M:%S %p').
abbreviation_('R', '%H:%M').
abbreviation_('T', '%H:%M:%S').
abbreviation_(x,   '%D').
abbreviation_('X', '%T').

time_name_('A', Date, Name) :-
    time_number_(u, Date, Weekday),
    nth1(Weekday, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Name).
time_name_('B', Date, Name) :- arg(2, Date, Month), month_name_(Month, Name).
time_name_(a,   Date, Name) :- time_name_('A', Date, Long), sub_atom(Long, 0, 3, _, Name).
time_name_(b,   Date, Name) :- time_name_('B', Date, Long), sub_atom(Long, 0, 3, _, Name).
time_name_('P', Date, Name) :- arg(4, Date, Hour), ( Hour < 12 -> Name = am ; Name = pm ).
time_name_(p,   Date, Name) :- time_name_('P', Date, Small), upcase_atom(Small, Name).
time_name_('Z', Date, Name) :- ( arg(7, Date, 0) -> Name = 'UTC' ; time_field_(offset(''), Date, Name) ).
time_name_(n,   _, '\n').
time_name_(t,   _, '\t').
time_name_('%', _, '%').

month_name_(Month, Name) :-
    nth1(Month, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October',
                 'November', 'December'], Name).

time_number_('Y', Date, Year)                   :- arg(1, Date, Year).
time_number_(y,   Date, Year mod 100)           :- arg(1, Date, Year).
time_number_('C', Date, Year div 100)           :- arg(1, Date, Year).
time_number_(m,   Date, Month)                  :- arg(2, Date, Month).
time_number_(d,   Date, Day)                    :- arg(3, Date, Day).
time_number_(e,   Date, Day)                    :- arg(3, Date, Day).
time_number_('H', Date, Hour)                   :- arg(4, Date, Hour).
time_number_(k,   Date, Hour)                   :- arg(4, Date, Hour).
time_number_('I', Date, (Hour + 11) mod 12 + 1) :- arg(4, Date, Hour).
time_number_(l,   Date, (Hour + 11) mod 12 + 1) :- arg(4, Date, Hour).
time_number_('M', Date, Minute)                 :- arg(5, Date, Minute).
time_number_('S', Date, floor(Second))          :- arg(6, Date, Second).
time_number_(s,   Date, round(Stamp))           :- date_time_stamp(Date, Stamp).
time_number_(u,   Date, Weekday)                :- date_time_value(date, Date, Day), day_of_the_week(Day, Weekday).
time_number_(w,   Date, Weekday mod 7)          :- time_number_(u, Date, Weekday).
time_number_(j,   Date, Day)                    :- day_of_the_year_(Date, Day).
time_number_('U', Date, (Day + 6 - Since) // 7) :- day_of_the_year_(Date, Day), time_number_(w, Date, Since).
time_number_('W', Date, (Day + 7 - Since) // 7) :- day_of_the_year_(Date, Day), time_number_(u, Date, Since).
time_number_('V', Date, (Day + 6) // 7)         :- thursday_(Date, Thursday), day_of_the_year_(Thursday, Day).
time_number_('G', Date, Year)                   :- thursday_(Date, Thursday), arg(1, Thursday, Year).
time_number_(g,   Date, Year mod 100)           :- time_number_('G', Date, Year).

day_of_the_year_(date(Year, Month, Day, _, _, _, _, _, _), Count) :-
    day_number_(Year, Month, Day, Days),
    day_number_(Year, 1, 0, Before),
    Count is Days - Before.

% In ISO 8601, a week belongs to the year of its Thursday.
thursday_(date(Year, Month, Day, _, _, _, _, _, _), Thursday) :-
    day_of_the_week(date(Year, Month, Day), Weekday),
    day_number_(Year, Month, Day + 4 - Weekday, Days),
    Stamp is Days * 86400,
    stamp_date_time(Stamp, Thursday, 0).

%% Reading

parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).
parse_time(Text, Format, Stamp) :-
    '$codes'(Text, Codes),
    written_date_(Format, Date, Codes, []),
    !,
    date_time_stamp(Date, Stamp).

written_date_(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    field_(4, 0, 9999, Year), perhaps_(0'-), iso_day_(Year, Month, Day),
    (   ( `T` ; ` ` ), clock_time_(Hour, Minute, Second), written_offset_(Offset)
    ;   { Hour = 0, Minute = 0, Second = 0, Offset = 0 }
    ).
written_date_(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    [_, _, _], `, `, ( field_(2, 1, 31, Day) ; field_(1, 1, 9, Day) ), ` `,
    [A, B, C], { atom_codes(Short, [A, B, C]), month_name_(Month, Name), sub_atom(Name, 0, 3, _, Short) }, ` `,
    field_(4, 0, 9999, Year), ` `, clock_time_(Hour, Minute, Second), ` `,
    ( `GMT`, { Offset = 0 } ; written_offset_(Offset) ).

iso_day_(_, Month, Day) --> field_(2, 1, 12, Month), ( perhaps_(0'-), field_(2, 1, 31, Day) ; { Day = 1 } ).
iso_day_(_, 1, Day)     --> field_(3, 1, 366, Day).
% The first week is the one with 4 January.
iso_day_(Year, 1, Day)  -->
    `W`, field_(2, 1, 53, Week), perhaps_(0'-), field_(1, 1, 7, Weekday),
    { day_of_the_week(date(Year, 1, 4), Fourth), Day is 4 - Fourth + 7 * (Week - 1) + Weekday }.

clock_time_(Hour, Minute, Second) -->
    field_(2, 0, 24, Hour),
    (   perhaps_(0':), field_(2, 0, 59, Minute),
        ( perhaps_(0':), field_(2, 0, 60, Whole), decimals_(Fraction), { Second is Whole + Fraction } ; { Second = 0 } )
    ;   { Minute = 0, Second = 0 }
    ).

decimals_(Fraction) --> ( `.` ; `,` ), digits([Digit|Digits]), { number_codes(Fraction, [0'0, 0'., Digit|Digits]) }.
decimals_(0)        --> [].

written_offset_(West) -->
    ( `+`, { Sign = -1 } ; `-`, { Sign = 1 } ),
    field_(2, 0, 23, Hours), ( perhaps_(0':), field_(2, 0, 59, Minutes) ; { Minutes = 0 } ),
    { West is Sign * (Hours * 60 + Minutes) * 60 }.
written_offset_(0) --> perhaps_(0'Z).

perhaps_(Code) --> ( [Code] -> [] ; [] ).

field_(Width, Least, Most, Number, Codes, Rest) :-
    length(Digits, Width),
    append(Digits, Rest, Codes),
    forall(member(Digit, Digits), between(0'0, 0'9, Digit)),
    number_codes(Number, Digits),
    between(Least, Most, Number).
